// One line of news under the heading, which stays until it is dismissed or replaced.

import { button, byId, type Child, html } from "./dom.ts";

export function notify(...message: Child[]): void {
  const close = button("quiet", dismiss, "×");
  close.ariaLabel = "Dismiss";
  byId("notice").replaceChildren(html("p", "", ...message), close);
  byId("notice").hidden = false;
}

export function dismiss(): void {
  byId("notice").hidden = true;
}
