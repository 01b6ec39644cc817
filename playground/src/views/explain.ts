// What a language says about itself.

import { type Child, html } from "../dom.ts";
import { formsOf } from "../editor/vocabulary.ts";
import type { Catalog, Language } from "../protocol.ts";
import { layerLabel } from "../stack/hues.ts";
import { orderView, section } from "./result.ts";

export function table(rows: Child[][]): HTMLElement {
  const row = ([head, ...cells]: Child[]): HTMLElement =>
    html("tr", "", html("th", "", head), ...cells.map((cell) => html("td", "", cell)));
  return html("table", "", html("tbody", "", ...rows.map(row)));
}

export function explainView(language: Language, catalog: Catalog): HTMLElement {
  const summary = (name: string): Child => catalog.layers.find((layer) => layer.name === name)?.summary;
  const tower = language.tower
    .toReversed()
    .map(({ layer, transformer }) => [layerLabel(layer), html("code", "", transformer), summary(layer)]);
  const options = language.options.map((option) => [html("code", "", `${option.key}=${option.value}`), option.summary]);
  const forms = formsOf(language);
  const examples = (name: string): HTMLElement =>
    html(
      "div",
      "forms",
      ...forms.filter(({ layer }) => layer === name).map(({ example }) => html("code", "", example)),
    );
  const byLayer = [...new Set(forms.map(({ layer }) => layer))].map((layer) => [layerLabel(layer), examples(layer)]);
  return html(
    "div",
    "",
    section("Tower, outermost first", html("p", "", html("code", "", language.type)), table(tower)),
    orderView(language),
    section("Options", table(options)),
    section("Forms", table(byLayer)),
  );
}
