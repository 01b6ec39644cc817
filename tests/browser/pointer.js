// Appended to a page of `compare` by `tests/browser.rs`. It points at some text of the source, and writes down what is lit.
"use strict";

/** @param {string} text */
function pointAt(text) {
  const source = document.querySelector("code")?.firstChild;
  if (!source) return;
  const [character, start] = [new Range(), source.textContent?.indexOf(text) ?? 0];
  character.setStart(source, start);
  character.setEnd(source, start + 1);
  const { right, top } = character.getBoundingClientRect();
  source.dispatchEvent(new MouseEvent("mousemove", { clientX: right - 1, clientY: top + 4, bubbles: true }));
  document.documentElement.textContent = Array.from(CSS.highlights.get("lit") ?? [], String).join(" became ");
}

pointAt(document.currentScript?.dataset.at ?? "");
