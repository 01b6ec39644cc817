// Lights up an expression and what it became. The first pane is the source.
"use strict";

/** @typedef {{ code: HTMLElement, origins: number[][] }} Pane Each origin is [start, end, start there, end there]. */

/** @type {Pane[]} */
const everyPane = Array.from(document.querySelectorAll("code"), (code) => {
  code.normalize();
  return { code, origins: JSON.parse(code.dataset.origins ?? "[]") };
});

/** Those of the route that is shown. */
let panes = everyPane;

/** @param {string} route */
function show(route) {
  for (const section of document.querySelectorAll("section")) {
    section.hidden = (section.dataset.route ?? route) !== route;
  }
  panes = everyPane.filter(({ code }) => !code.closest("section")?.hidden);
}

/** @type {(pane: Pane, start: number, end: number) => Range} */
function stretch({ code }, start, end) {
  const range = new Range();
  range.setStart(code.firstChild ?? code, start);
  range.setEnd(code.firstChild ?? code, end);
  return range;
}

/** The innermost origin around `offset` of `pane`. @type {(pane: Pane, offset: number) => number[] | undefined} */
function originAt(pane, offset) {
  const [origins, side] = pane === panes[0] ? [panes.flatMap((other) => other.origins), 2] : [pane.origins, 0];
  /** @param {number[]} origin */
  const length = (origin) => origin[side + 1] - origin[side];
  const around = origins.filter((origin) => origin[side] <= offset && offset < origin[side + 1]);
  return around.sort((a, b) => length(a) - length(b))[0];
}

/** @type {(pane: Pane, range: Range) => void} */
function reveal({ code }, range) {
  const [box, top] = [code.parentElement?.getBoundingClientRect(), range.getBoundingClientRect().top];
  if (box && (top < box.top || top > box.bottom - 20)) code.parentElement?.scrollBy(0, top - box.top - 40);
}

/** @type {(pointed: Pane, event: MouseEvent) => void} */
function light(pointed, { clientX, clientY }) {
  const caret = document.caretPositionFromPoint(clientX, clientY);
  const lit = new Highlight();
  CSS.highlights.set("lit", lit);
  if (!caret || caret.offsetNode !== pointed.code.firstChild) return;
  // The caret is the nearest gap; the pointer may be on the character before it.
  const isBefore = caret.offset > 0 && clientX < (caret.getClientRect()?.left ?? 0);
  const origin = originAt(pointed, caret.offset - Number(isBefore));
  if (!origin) return;
  for (const pane of panes) {
    const same = pane.origins.filter((other) => other[2] === origin[2] && other[3] === origin[3]);
    const ranges = (pane === panes[0] ? [origin.slice(2)] : same).map(([start, end]) => stretch(pane, start, end));
    ranges.forEach((range) => lit.add(range));
    if (pane !== pointed && ranges.length > 0) reveal(pane, ranges[0]);
  }
}

show(Array.from(document.querySelectorAll("input")).find((choice) => choice.checked)?.value ?? "0");
for (const choice of document.querySelectorAll("input")) choice.addEventListener("change", () => show(choice.value));

if (panes.length > 1 && "highlights" in CSS && "caretPositionFromPoint" in document) {
  document.getElementById("advice")?.removeAttribute("hidden");
  for (const pane of everyPane) pane.code.parentElement?.addEventListener("mousemove", (event) => light(pane, event));
}
