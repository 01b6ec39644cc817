// The words that an editor knows.

import type { Form, Language } from "../protocol.ts";
import { allHues } from "../stack/hues.ts";

export interface Word {
  isKeyword: boolean;
  layer?: string;
  /** That of its layer. */
  hue?: number;
  example?: string;
}

export interface Vocabulary {
  isInfix: boolean;
  words: Map<string, Word>;
}

export const NO_WORDS: Vocabulary = { isInfix: false, words: new Map() };

export function formsOf({ forms, options }: Language): Form[] {
  const notation = options.find((option) => option.layer === null)?.value;
  return forms.filter((form) => form.notation === notation);
}

export function vocabularyOf(language: Language): Vocabulary {
  const words = new Map<string, Word>();
  for (const name of language.names) words.set(name, { isKeyword: false });
  for (const keyword of language.keywords) words.set(keyword, { isKeyword: true });
  for (const { word, layer, example } of formsOf(language)) {
    if (words.get(word)?.layer !== undefined) continue;
    words.set(word, { isKeyword: words.get(word)?.isKeyword ?? true, layer, hue: allHues().get(layer), example });
  }
  return { isInfix: language.options.some(({ layer, value }) => layer === null && value === "infix"), words };
}

const CLAUSES = [
  "(layer name clause ...)",
  "(version 1)",
  '(summary "…")',
  "(needs layer ...)",
  '(option name "summary" default other ...)',
  "(transformer Name (define …) ...)",
  "(operation (name x ...) body ...)",
  "(promise state)",
  "(on-failure operation)",
  "(primitive (name x ...) body ...)",
  "(form (name e ...) body ...)",
  "(syntax (syntax-rules …))",
  '(infix (name e ...) "spelling")',
  '(generates weight sort "sexp" "infix")',
  '(example "program" "printed value")',
];
const MONADIC = ["(unit a)", "(bind m k)", "(lift m)", "(run m)", "(control f)", "(inner-unit a)", "(inner-bind m k)"];

/** Layer files are written in `scheme`, with some words more. */
export function layerFileVocabulary(scheme: Language): Vocabulary {
  const words = new Map<string, Word>();
  for (const [word, { isKeyword, example }] of vocabularyOf(scheme).words) words.set(word, { isKeyword, example });
  const add = (example: string, hue: number): void => {
    words.set(example.slice(1, example.indexOf(" ")), { isKeyword: true, hue, example });
  };
  for (const clause of CLAUSES) add(clause, 305);
  for (const word of MONADIC) add(word, 255);
  return { isInfix: false, words };
}
