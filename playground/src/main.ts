// Starts the page, and connects what is around the playground: links, examples, the tour and the buttons.

import { byId, html } from "./dom.ts";
import { decode, encode } from "./draft.ts";
import { exampleSections } from "./examples.ts";
import { menu, type Section } from "./menu.ts";
import { notify } from "./notice.ts";
import { Playground } from "./playground.ts";
import { compileModule } from "./runner.ts";
import { offerSettings } from "./settings.ts";
import { savedDraft, setAside } from "./storage.ts";
import { FIRST_DRAFT, Tour } from "./tour.ts";

function followLink(playground: Playground): void {
  if (location.hash.length <= 1) return;
  const draft = decode(location.hash.slice(1));
  // From here on a reload shows the draft, with what has been typed since.
  history.replaceState(null, "", location.pathname + location.search);
  if (typeof draft === "string") notify(draft);
  else playground.open(draft);
}

async function copyLink({ draft }: Playground): Promise<void> {
  const field = html("input");
  field.value = new URL(`#${encode(draft)}`, location.href).href;
  field.readOnly = true;
  field.ariaLabel = "Link";
  try {
    await navigator.clipboard.writeText(field.value);
    notify("Copied. The link holds the program, the stack and the layer files.", field);
  } catch {
    notify("Copy this link. It holds the program, the stack and the layer files.", field);
    field.select();
  }
}

function earlierDrafts(playground: Playground): Section {
  const items = setAside().map((draft) => ({
    label: draft.program.trim().slice(0, 60) || "(empty)",
    note: draft.stack,
    choose: () => playground.open(draft, true),
  }));
  return { heading: "Your earlier drafts", items };
}

function toggleWidth(): void {
  byId("widen").ariaPressed = String(document.body.classList.toggle("wide"));
}

function start(module: WebAssembly.Module): void {
  const saved = savedDraft();
  offerSettings(() => playground.refresh());
  const playground = new Playground(module, saved ?? FIRST_DRAFT);
  const tour = new Tour((draft) => playground.open(draft));
  if (!saved && location.hash === "") tour.introduce(0);
  followLink(playground);
  addEventListener("hashchange", () => {
    tour.close();
    followLink(playground);
  });

  menu("examples", () => [
    earlierDrafts(playground),
    ...exampleSections(playground.catalog, (draft) => {
      tour.close();
      playground.open(draft);
    }),
  ]);
  const buttons = {
    run: () => playground.refresh(),
    stop: () => playground.stop(),
    "new-file": () => playground.addFile(),
    "delete-file": () => playground.deleteFile(),
    "start-tour": () => tour.go(0),
    "copy-link": () => void copyLink(playground),
    widen: toggleWidth,
  };
  for (const [id, action] of Object.entries(buttons)) byId(id).addEventListener("click", action);
  byId("vary").addEventListener("change", buttons.run);
  addEventListener("keydown", (press) => {
    if (!press.ctrlKey && !press.metaKey) return;
    if (press.key === "Enter") playground.refresh();
    if (press.key === ".") playground.stop();
  });
}

compileModule().then(start, (failure: unknown) => {
  const advice =
    location.protocol === "file:" ? "It must be served by a web server, not opened as a file." : String(failure);
  byId("view").replaceChildren(html("p", "bad", `The playground could not be loaded. ${advice}`));
});
