// What a run printed and gave.

import { type Child, counted, html, prose } from "../dom.ts";
import type { Language, Outcome } from "../protocol.ts";
import type { Actions } from "./actions.ts";
import { problemView, stackLabel } from "./problem.ts";

/** A longer value is shown in ordinary type. */
const SHORT = 40;
const MOST_LINES = 5000;

/** The same program's result in another stack. */
export interface Earlier {
  layers: string;
  value: string;
}

export function section(heading: string, ...children: Child[]): HTMLElement {
  return html("section", "", html("h3", "", heading), ...children);
}

export function outputView(output: string, heading = "Output"): Child {
  if (output === "") return null;
  // Laying out a line costs far more than a character does.
  const lines = output.split("\n");
  const more = lines.length - MOST_LINES;
  if (more > 0) lines.splice(MOST_LINES / 2, more, `… ${counted(more, "line")} left out …`);
  const text = html("pre", "output", lines.join("\n"));
  text.tabIndex = 0;
  return section(heading, text);
}

export function endingView({ value, isVoid, problem }: Outcome, actions: Actions): HTMLElement {
  if (problem) return problemView(problem, actions);
  if (isVoid) return html("p", "faint", "The program has ended, with no value.");
  return html("pre", (value?.length ?? 0) > SHORT ? "value" : "value short", value);
}

export function resultView(outcome: Outcome, earlier: Earlier | undefined, actions: Actions): HTMLElement {
  const heading = outcome.steps > 0 ? `Result, after ${counted(outcome.steps, "step")}` : "Result";
  const was =
    earlier && html("p", "earlier", "It was ", html("code", "", earlier.value), " in ", stackLabel(earlier.layers));
  return html(
    "div",
    "",
    outputView(outcome.output),
    outputView(outcome.errors, "Error output"),
    section(heading, endingView(outcome, actions), was),
  );
}

export function orderView({ order }: Language): Child {
  const sentences = order.map((sentence) => html("li", "", ...prose(sentence)));
  return sentences.length > 0 && section("What this order means", html("ul", "sentences", ...sentences));
}
