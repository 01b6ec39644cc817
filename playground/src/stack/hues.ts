// A colour for each layer of the tower. A layer keeps its colour when it moves.

import { html } from "../dom.ts";

/** Those of the trace page. */
export const HUES = [255, 155, 305, 70, 205, 340, 120, 280, 180, 95];

const hues = new Map<string, number>();

/** From now on just these layers are coloured. */
export function colourOnly(layers: string[]): void {
  for (const layer of hues.keys()) {
    if (!layers.includes(layer)) hues.delete(layer);
  }
  for (const layer of layers.filter((name) => !hues.has(name))) {
    const taken = [...hues.values()];
    hues.set(layer, HUES.find((hue) => !taken.includes(hue)) ?? HUES[hues.size % HUES.length] ?? 0);
  }
}

export function allHues(): ReadonlyMap<string, number> {
  return hues;
}

export function coloured<E extends HTMLElement>(element: E, layer: string): E {
  element.classList.toggle("coloured", hues.has(layer));
  element.style.setProperty("--hue", String(hues.get(layer) ?? ""));
  return element;
}

export function layerLabel(layer: string): HTMLElement {
  return coloured(html("span", "layer", layer), layer);
}
