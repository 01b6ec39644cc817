// The files of the project's examples/, as drafts.

import { type Draft, layerName } from "./draft.ts";
import type { Section } from "./menu.ts";
import type { Catalog } from "./protocol.ts";

/** The texts by their paths in examples/, and what `dobos new` writes. The build fills both in. */
declare const EXAMPLES: Record<string, string>;
declare const STARTER_LAYER: string;

const LANG_LINE = /^#lang +(.*)\n/;

/** The row of layers takes the place of a `#lang` line. */
function ofProgram(text: string, stack: string, files: string[]): Draft {
  return { stack: LANG_LINE.exec(text)?.[1] ?? stack, program: text.replace(LANG_LINE, ""), files, view: "result" };
}

function withoutMargin(text: string): string {
  const margins = Array.from(text.matchAll(/\n( *)\S/g), (line) => line[1]?.length ?? 0);
  return margins.length === 0 ? text : text.replaceAll(`\n${" ".repeat(Math.min(...margins))}`, "\n");
}

/** A layer file, with the longest of its own examples as the program. */
function ofLayerFile(text: string): Draft {
  const quoted = Array.from(text.matchAll(/\(example\s+"((?:[^"\\]|\\.)*)"/g), (found) => found[1] ?? "");
  const longest = quoted.sort((a, b) => b.length - a.length)[0] ?? "";
  const program = longest.replace(/\\(.)/g, (_, escaped: string) => (escaped === "n" ? "\n" : escaped));
  const needs = /\(needs ([^)]*)\)/.exec(text)?.[1]?.split(/\s+/) ?? [];
  return ofProgram(`${withoutMargin(program)}\n`, [...needs, layerName(text)].join("+"), [text]);
}

/** The example at `path`, in the language `stack` unless it names its own. */
export function example(path: string, stack = ""): Draft {
  const text = EXAMPLES[path] ?? "";
  return path.endsWith(".layer") ? ofLayerFile(text) : ofProgram(text, stack, []);
}

export function exampleSections(catalog: Catalog | undefined, open: (draft: Draft) => void): Section[] {
  const programs: Section = { heading: "Programs", items: [] };
  const layers: Section = { heading: "Layer files", items: [] };
  for (const [path, text] of Object.entries(EXAMPLES)) {
    const draft = example(path, catalog?.languages.find((it) => path.endsWith(`.${it.extension ?? ""}`))?.name);
    // It has no language, or one in a file that the page cannot read.
    if (draft.stack === "" || draft.stack.includes(".toml")) continue;
    const summary = /\(summary "([^"]*)"/.exec(text)?.[1];
    const comment = /^(?:;|\/\/|\(\*) (.*?)(?: \*\))?$/m.exec(draft.program)?.[1];
    const choose = (): void => open(draft);
    const item = { label: path.replace("layers/", ""), note: summary ?? comment ?? draft.stack, choose };
    (draft.files.length > 0 ? layers : programs).items.push(item);
  }
  return [programs, layers];
}

export function starterLayer(name: string): string {
  return STARTER_LAYER.slice(STARTER_LAYER.indexOf("(layer")).replace("NAME", name);
}
