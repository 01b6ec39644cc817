// All that the user has made, and how it is written down: in a link's fragment, and the same way in storage.

import type { LayerFile } from "./protocol.ts";

const VERSION = "1";
/** Each becomes an element of the page, so a link cannot have any number. */
const MOST_LAYERS = 200;

export const VIEWS = ["result", "trace", "orders", "compare", "steps", "explain"] as const;
export type View = (typeof VIEWS)[number];

export interface Draft {
  stack: string;
  program: string;
  /** The texts of the layer files. */
  files: string[];
  view: View;
}

export function viewCalled(name: string | null): View {
  return VIEWS.find((view) => view === name) ?? "result";
}

export function encode({ stack, program, files, view }: Draft): string {
  const fields = new URLSearchParams({ v: VERSION, stack, view, program });
  for (const file of files) fields.append("layer", file);
  // Chat programs end a link before a full stop, and take a star for emphasis.
  return fields.toString().replaceAll("*", "%2A").replace(/\.$/, "%2E");
}

/** The draft in `text`, or else why there is none. */
export function decode(text: string): Draft | string {
  const fields = new URLSearchParams(text);
  const [version, stack] = [fields.get("v"), fields.get("stack")];
  if (version !== null && version !== VERSION)
    return `This playground reads links of version ${VERSION}, and that one is of another.`;
  if (version === null || stack === null) return "That link holds no program. Perhaps it was cut short.";
  const files = fields.getAll("layer").map(withPlainLineEnds);
  if (Math.max(stack.split("+").length, files.length) > MOST_LAYERS)
    return `That link has more than ${MOST_LAYERS} layers.`;
  return {
    stack,
    program: withPlainLineEnds(fields.get("program") ?? ""),
    files,
    view: viewCalled(fields.get("view")),
  };
}

/** As the editor has them, so that places agree. */
function withPlainLineEnds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

export function layerName(text: string): string | undefined {
  return /^[^;\n]*?\(layer\s+([^\s()[\];"+]{1,64})/m.exec(text)?.[1]?.toLowerCase();
}

/** Each file is called after its layer. */
export function namedFiles(texts: string[]): LayerFile[] {
  const files: LayerFile[] = [];
  for (const text of texts) {
    let name = `${layerName(text) ?? "unnamed"}.layer`;
    if (files.some((file) => file.name === name)) name = name.replace(/\.layer$/, `-${files.length + 1}.layer`);
    files.push({ name, text });
  }
  return files;
}
