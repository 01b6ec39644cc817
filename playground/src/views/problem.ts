// An error: what, where, the hint, and the stack that would work.

import { button, html, prose } from "../dom.ts";
import { type Place, type Problem, PROGRAM, type Result } from "../protocol.ts";
import { STOPPED } from "../runner.ts";
import { layerLabel } from "../stack/hues.ts";
import type { Actions } from "./actions.ts";

export function stackLabel(layers: string): HTMLElement {
  return html(
    "span",
    "stack-label",
    ...layers.split("+").flatMap((layer, index) => [index > 0 && "+\u200b", layerLabel(layer)]),
  );
}

function placeLink(place: Place, actions: Actions, lead = ""): HTMLElement {
  const reveal = (): void => actions.reveal(place);
  const file = place.file === PROGRAM ? "" : `${place.file}, `;
  return button("link", reveal, `${lead}${file}line ${place.line}, column ${place.column}`);
}

export function problemView(problem: Problem, actions: Actions): HTMLElement {
  if (problem === STOPPED) return html("p", "stopped", "Stopped.");
  const { kind, message, hint, place, caller, betterStack } = problem;
  const mend = (): void => actions.useLayers(betterStack ?? "");
  return html(
    "div",
    "problem",
    html(
      "header",
      "",
      html("b", "", `${kind} error`),
      place && placeLink(place, actions),
      caller && placeLink(caller, actions, "from "),
    ),
    html("p", "", ...prose(message)),
    hint && html("p", "hint", ...prose(hint)),
    betterStack && button("offer", mend, "Use ", stackLabel(betterStack)),
  );
}

/** The value, or the kind and code of the error. */
export function briefly({ value, error }: Result): string {
  return error ? `${error.kind} error ${error.code ?? ""}`.trim() : (value ?? "");
}
