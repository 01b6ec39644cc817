// The licences of what is in the page and in its module, which ask to go with them.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const TARGET = "wasm32-unknown-unknown";

interface Package {
  title: string;
  folder: string;
}

interface Crate {
  name: string;
  version: string;
  license: string | null;
  repository: string | null;
  /** `null` for the project's own. */
  source: string | null;
  manifest_path: string;
}

function cargo(command: string): string {
  return execFileSync("cargo", command.split(" "), { encoding: "utf8", maxBuffer: Infinity });
}

function linkedCrates(): Package[] {
  const tree = cargo(`tree --package dobos-playground --target ${TARGET} --edges normal,no-proc-macro --prefix none`);
  const linked = new Set(tree.match(/^\S+ v\S+/gm));
  const { packages } = JSON.parse(cargo(`metadata --format-version 1 --filter-platform ${TARGET}`)) as {
    packages: Crate[];
  };
  return packages
    .filter(({ name, version, source }) => source !== null && linked.has(`${name} v${version}`))
    .map((crate) => ({
      title: `${crate.name} ${crate.version} (${crate.license ?? "see below"}) ${crate.repository ?? ""}`.trim(),
      folder: dirname(crate.manifest_path),
    }));
}

function bundledPackages(inputs: string[]): Package[] {
  const folders = new Set(inputs.flatMap((input) => /^node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  return [...folders].sort().map((folder) => ({ title: folder.replace("node_modules/", ""), folder }));
}

/** `inputs` are the files that went into the bundle. Packages that have the same text stand together. */
export function licences(inputs: string[]): string {
  const titlesByText = new Map<string, string[]>();
  for (const { title, folder } of [{ title: "dobos", folder: ".." }, ...bundledPackages(inputs), ...linkedCrates()]) {
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying)/i.test(file));
    // Where there is a choice, the shortest.
    const mit = title.includes(" AND ") ? [] : files.filter((file) => /mit/i.test(file));
    const texts = (mit.length > 0 ? mit : files).map((file) => readFileSync(join(folder, file), "utf8").trim());
    for (const text of texts.length > 0 ? texts : ["Their licences are in their repositories."])
      titlesByText.set(text, [...(titlesByText.get(text) ?? []), title]);
  }
  titlesByText.set("Its licences are at https://www.rust-lang.org/policies/licenses", [
    "Rust's standard library (MIT OR Apache-2.0)",
  ]);
  return Array.from(titlesByText, ([text, titles]) => `${titles.join("\n")}\n\n${text}\n`).join("\n----\n\n");
}
