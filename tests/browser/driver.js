// Appended to a trace page by `tests/browser.rs`. It acts as a reader would, and after each action
// writes down what the page shows.
"use strict";

/** @param {string[]} actions Each the name of a key, `toggle LAYER` or `slide ROW`. */
function drive(actions) {
  /** @param {string} selector */
  const texts = (selector) => Array.from(document.querySelectorAll(selector), (element) => element.textContent);

  /** @param {string} action */
  function perform(action) {
    const [verb, operand] = action.split(" ");
    if (verb === "toggle") {
      Array.from(document.querySelectorAll("button")).find((button) => button.textContent === operand)?.click();
    } else if (verb === "slide") {
      for (const slider of document.querySelectorAll("input")) {
        slider.value = operand;
        slider.dispatchEvent(new Event("input"));
      }
    } else {
      document.body.dispatchEvent(new KeyboardEvent("keydown", { key: verb, bubbles: true }));
    }
  }

  const views = actions.map((action) => {
    perform(action);
    return {
      op: texts(".current .event b").join(),
      marked: texts("#source mark").join("\n"),
      source: texts("#source .line").join("\n"),
      variables: texts("#scope th"),
      held: texts("#stores .held"),
      lanes: texts("#heads .layer"),
      undone: texts(".event.undone").length,
      arrows: texts(".arrow.restores").length,
      story: texts("#story").join(),
      result: texts("#result").join(),
      count: texts("#count").join(),
      notice: texts("#truncated:not([hidden])").join(),
      injected: texts("img").length,
      nodes: document.querySelectorAll("*").length,
    };
  });
  // Escaped so that serialising the page leaves the report as it is.
  const report = JSON.stringify(views).replace(/[<>&\u00a0]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
  document.documentElement.textContent = report;
}

drive(JSON.parse(document.currentScript?.dataset.actions ?? "[]"));
