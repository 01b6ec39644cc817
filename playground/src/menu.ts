// A button that opens a list of things to choose from. Unlike in a <select>, looking through them chooses nothing.

import { button, byId, html } from "./dom.ts";

export interface Item {
  label: string;
  note: string;
  choose: () => void;
}

export interface Section {
  heading: string;
  items: Item[];
}

const MARGIN = 8;

/** Make the button `id` open the `sections` as they are then. */
export function menu(id: string, sections: () => Section[]): void {
  const [opener, list] = [byId(id), html("div", "menu")];
  list.role = "menu";
  opener.ariaHasPopup = "menu";
  opener.after(list);
  hangFrom(opener, list);

  const entry = ({ label, note, choose }: Item): HTMLElement => {
    const pick = (): void => {
      list.hidePopover();
      opener.focus();
      choose();
    };
    const made = button("", pick, html("b", "", label), html("span", "", note.replaceAll("`", "")));
    made.role = "menuitem";
    made.tabIndex = -1;
    return made;
  };
  list.addEventListener("beforetoggle", (event) => {
    if (event.newState !== "open") return;
    const filled = sections().filter(({ items }) => items.length > 0);
    list.replaceChildren(...filled.flatMap(({ heading, items }) => [html("h3", "", heading), ...items.map(entry)]));
    list.querySelector("button")?.setAttribute("autofocus", "");
  });
  list.addEventListener("keydown", (press) => {
    if (press.key === "Tab") list.hidePopover();
    const target = leadsTo(press.key, [...list.querySelectorAll("button")]);
    if (!target || press.ctrlKey || press.metaKey) return;
    press.preventDefault();
    target.focus();
  });
}

/** The arrows go round the entries, and a letter to the next one that starts with it. */
function leadsTo(key: string, entries: HTMLElement[]): HTMLElement | undefined {
  const at = entries.findIndex((entry) => entry === document.activeElement);
  const onward = [...entries.slice(at + 1), ...entries.slice(0, at + 1)];
  if (key === "ArrowDown") return onward[0];
  if (key === "ArrowUp") return entries.at(at - 1);
  if (key === "Home") return entries[0];
  if (key === "End") return entries.at(-1);
  return /^\w$/.test(key) ? onward.find((entry) => entry.textContent.startsWith(key)) : undefined;
}

/** Make `panel` a popover of `opener`, which opens below it and within the window. */
export function hangFrom(opener: HTMLElement, panel: HTMLElement): void {
  panel.popover = "auto";
  (opener as HTMLButtonElement).popoverTargetElement = panel;
  panel.addEventListener("beforetoggle", () => {
    const { left, bottom } = opener.getBoundingClientRect();
    const width = parseFloat(getComputedStyle(panel).width);
    const rightmost = document.documentElement.clientWidth - width - MARGIN;
    panel.style.left = `${String(Math.max(MARGIN, Math.min(left, rightmost)))}px`;
    panel.style.top = `${scrollY + bottom + 4}px`;
    panel.style.maxHeight = `${Math.max(240, innerHeight - bottom - 2 * MARGIN)}px`;
  });
}
