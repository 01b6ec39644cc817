// A list of tabs, of which one is chosen by pointer or with the arrow keys.

export class Tabs {
  private readonly tabs: HTMLElement[];

  /** Each tab in `list` has a `data-tab`. `onChoose` hears only of what the user chooses. */
  constructor(list: HTMLElement, onChoose: (name: string) => void) {
    this.tabs = [...list.querySelectorAll<HTMLElement>("[role=tab]")];
    for (const [index, tab] of this.tabs.entries()) {
      tab.addEventListener("click", () => onChoose(tab.dataset.tab ?? ""));
      tab.addEventListener("keydown", (press) => {
        const target = { ArrowLeft: index - 1, ArrowRight: (index + 1) % this.tabs.length, Home: 0, End: -1 }[
          press.key
        ];
        if (target === undefined) return;
        press.preventDefault();
        this.tabs.at(target)?.focus();
        this.tabs.at(target)?.click();
      });
    }
  }

  show(name: string): void {
    for (const tab of this.tabs) {
      tab.ariaSelected = String(tab.dataset.tab === name);
      tab.tabIndex = tab.dataset.tab === name ? 0 : -1;
    }
  }
}
