// Holds the draft. Every change to it is saved, and then described, run and checked, each in a worker of its own.

import { button, byId, html } from "./dom.ts";
import { type Draft, encode, layerName, namedFiles, viewCalled } from "./draft.ts";
import { Editor } from "./editor/editor.ts";
import { FilesPane } from "./editor/files.ts";
import { vocabularyOf } from "./editor/vocabulary.ts";
import { starterLayer } from "./examples.ts";
import { dismiss, notify } from "./notice.ts";
import { type Catalog, type Description, type Job, type Place, type Problem, PROGRAM } from "./protocol.ts";
import { Runner } from "./runner.ts";
import { chosenLimits } from "./settings.ts";
import { StackPanel } from "./stack/panel.ts";
import { layersOf, withAdded, withLayers } from "./stack/spelling.ts";
import { putAside, recall, remember } from "./storage.ts";
import { Tabs } from "./tabs.ts";
import type { Actions } from "./views/actions.ts";
import { ViewsPane } from "./views/pane.ts";

const TYPING_PAUSE_MS = 200;

export class Playground {
  catalog: Catalog | undefined;
  /** Whether the user has typed in the draft, so that it must not be lost. */
  private isOwn = recall("own") === "true";
  private problems: Problem[] = [];
  /** Counts the changes, so that an answer about an older draft can be told. */
  private revision = 0;
  private pause: number | undefined;
  /** Where in the stack the layer stands whose file was last edited. */
  private lastRenamed = -1;

  private readonly describer: Runner;
  private readonly runner: Runner;
  private readonly checker: Runner;
  private readonly editor: Editor;
  private readonly files: FilesPane;
  private readonly stack: StackPanel;
  private readonly views: ViewsPane;
  private readonly sourceTabs: Tabs;
  private readonly viewTabs: Tabs;

  private readonly actions: Actions = {
    useLayers: (layers) => this.change({ stack: withLayers(this.draft.stack, layers.split("+")) }),
    reveal: (place) => this.reveal(place),
    open: (draft) => this.open(draft),
  };

  constructor(
    module: WebAssembly.Module,
    public draft: Draft,
  ) {
    const newRunner = (): Runner => new Runner(module, () => this.showWhetherBusy());
    [this.describer, this.runner, this.checker] = [newRunner(), newRunner(), newRunner()];
    this.editor = new Editor(byId("program-editor"), "Program", (program) => this.type({ program }));
    this.files = new FilesPane(
      this.checker,
      (index, text) => this.editFile(index, text),
      () => this.refresh(),
    );
    this.stack = new StackPanel((stack) => this.change({ stack }));
    this.views = new ViewsPane(this.runner, this.actions);
    this.sourceTabs = new Tabs(byId("source-tabs"), (name) => {
      this.showSource(name);
      if (name === "files") this.checkLaws();
    });
    this.viewTabs = new Tabs(byId("view-tabs"), (name) => this.change({ view: viewCalled(name) }));
    this.load();
  }

  /** Put `draft` in the place of the present one, which is set aside if the user has typed in it. */
  open(draft: Draft, isOwn = false): void {
    const old = this.draft;
    dismiss();
    if (this.isOwn && encode(old) !== encode(draft)) {
      const where = putAside(old) ? "Your draft is kept under Examples. " : "Your draft could not be stored. ";
      notify(
        where,
        button("link", () => this.open(old, true), "Go back to it"),
      );
    }
    [this.draft, this.isOwn] = [draft, isOwn];
    this.load();
  }

  private load(): void {
    this.editor.load(this.draft.program);
    this.files.load(this.draft.files, 0);
    this.showSource(this.draft.files.length > 0 ? "files" : PROGRAM);
    this.change({});
  }

  private change(changes: Partial<Draft>): void {
    this.keep(changes);
    this.refresh();
  }

  private type(changes: Partial<Draft>): void {
    this.isOwn = true;
    this.keep(changes);
    this.revision++;
    clearTimeout(this.pause);
    this.pause = window.setTimeout(() => this.refresh(), TYPING_PAUSE_MS);
  }

  private keep(changes: Partial<Draft>): void {
    this.draft = { ...this.draft, ...changes };
    const isSaved = remember("draft", encode(this.draft)) && remember("own", String(this.isOwn));
    if (!isSaved && this.isOwn)
      notify("This browser will not store the draft, so a reload would lose it. Copy link keeps it.");
    this.stack.show(this.draft.stack);
    this.viewTabs.show(this.draft.view);
  }

  private job(): Job {
    const { stack, program, files } = this.draft;
    return { stack, program, files: namedFiles(files), limits: chosenLimits() };
  }

  /** Describe, run and check the draft as it is now. */
  refresh(): void {
    clearTimeout(this.pause);
    const [job, revision] = [this.job(), ++this.revision];
    this.problems = [];
    const described = this.describer.ask({ name: "describe" }, job).then((answer) => {
      if (answer && "found" in answer && revision === this.revision) this.describe(answer.found);
      return answer;
    });
    this.underlineLater(this.views.show(this.draft.view, job, described));
    if (!byId("files").hidden) this.checkLaws();
  }

  stop(): void {
    clearTimeout(this.pause);
    for (const runner of [this.describer, this.runner, this.checker]) runner.stop();
  }

  private showWhetherBusy(): void {
    const isBusy = [this.describer, this.runner, this.checker].some((runner) => runner.isBusy);
    document.body.classList.toggle("busy", isBusy);
    byId("stop").ariaDisabled = String(!isBusy);
  }

  private describe(description: Description): void {
    const { catalog, language, langLine, problems } = description;
    this.catalog = catalog;
    // A named language is spread out into its layers.
    if (language && language.spelled !== this.draft.stack) this.keep({ stack: language.spelled });
    this.stack.describe(this.draft.stack, description);
    if (language) this.editor.learn(vocabularyOf(language));
    this.underline(problems);

    const offer = byId("lang-line");
    offer.hidden = langLine === null || langLine === this.draft.stack;
    const follow = button("link", () => this.change({ stack: langLine ?? "" }), "Use its stack");
    offer.replaceChildren(
      "The ",
      html("code", "", "#lang"),
      " line differs from the row of layers, which decides. ",
      follow,
    );
  }

  private checkLaws(): void {
    this.underlineLater(this.files.checkLaws(this.job(), this.actions));
  }

  private underlineLater(found: Promise<Problem[]>): void {
    const { revision } = this;
    void found.then((problems) => {
      if (revision === this.revision && problems.length > 0) this.underline(problems);
    });
  }

  private underline(problems: Problem[]): void {
    this.problems.push(...problems);
    this.editor.underline(this.problems, PROGRAM);
    this.files.underline(this.problems);
  }

  private showSource(name: string): void {
    this.sourceTabs.show(name);
    byId("program").hidden = name !== PROGRAM;
    byId("files").hidden = name === PROGRAM;
  }

  private reveal(place: Place): void {
    this.showSource(place.file === PROGRAM ? PROGRAM : "files");
    if (place.file === PROGRAM) this.editor.reveal(place);
    else this.files.reveal(place);
  }

  /** A layer that is renamed keeps its place in the stack. */
  private editFile(index: number, text: string): void {
    const names = (texts: string[]): string[] => namedFiles(texts).map(({ name }) => name.replace(/\.layer$/, ""));
    const files = this.draft.files.with(index, text);
    const [before, after, layers] = [
      names(this.draft.files)[index],
      names(files)[index] ?? "",
      layersOf(this.draft.stack),
    ];
    // On the way to its new name it may have another layer's, and then stands in the stack twice for a moment.
    const at = layers[this.lastRenamed] === before ? this.lastRenamed : layers.indexOf(before ?? "");
    this.lastRenamed = at;
    this.files.list(files);
    this.type({ files, stack: at < 0 ? this.draft.stack : withLayers(this.draft.stack, layers.with(at, after)) });
  }

  addFile(): void {
    let name = "total";
    for (let number = 2; this.draft.files.some((text) => layerName(text) === name); number++) name = `total-${number}`;
    const files = [...this.draft.files, starterLayer(name)];
    this.files.load(files, files.length - 1);
    // A second copy has the same forms, and would clash with the first.
    this.change({
      files,
      stack: name === "total" ? withAdded(this.draft.stack, name, this.catalog) : this.draft.stack,
    });
  }

  deleteFile(): void {
    const [old, index] = [this.draft, this.files.chosenIndex];
    const [files, name] = [old.files.toSpliced(index, 1), layerName(old.files[index] ?? "")];
    this.files.load(files, Math.max(0, index - 1));
    this.change({
      files,
      stack: withLayers(
        old.stack,
        layersOf(old.stack).filter((layer) => layer !== name),
      ),
    });
    putAside(old);
    notify(
      "The layer file is deleted. ",
      button("link", () => this.open(old, true), "Undo"),
    );
    byId("new-file").focus();
  }
}
