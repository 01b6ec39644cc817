// The card of the tools: it asks for what the chosen view needs, and shows it.

import { byId, type Child, counted, html, present, selectById } from "../dom.ts";
import type { View } from "../draft.ts";
import type { Answer, Description, Findings, Job, News, Outcome, Problem, Tool } from "../protocol.ts";
import { limitsFor } from "../limits.ts";
import type { Runner } from "../runner.ts";
import { layersOf, optionKey } from "../stack/spelling.ts";
import type { Actions } from "./actions.ts";
import { explainView } from "./explain.ts";
import { ordersView } from "./orders.ts";
import { pageView } from "./page.ts";
import { briefly, problemView } from "./problem.ts";
import { type Earlier, orderView, outputView, resultView } from "./result.ts";
import { stepsView } from "./steps.ts";

/** A longer value is not recalled beside the next. */
const MOST_RECALLED = 60;
/** How often the output of a running program is drawn. */
const LIVE_OUTPUT_MS = 200;

export class ViewsPane {
  private lastRun: (Earlier & { program: string }) | undefined;
  private earlier: Earlier | undefined;
  private printed = "";
  private isDrawingDue = false;
  /** Counts the calls of `show`, so that one can tell that it has been overtaken. */
  private turn = 0;

  constructor(
    private readonly runner: Runner,
    private readonly actions: Actions,
  ) {}

  /** Show `view` of `job`, and give the error that the run ended in. The description says which layer has which colour. */
  async show(view: View, job: Job, described: Promise<Answer<Description> | undefined>): Promise<Problem[]> {
    const turn = ++this.turn;
    if (byId("views").dataset.view !== view) byId("view").replaceChildren();
    byId("views").dataset.view = view;
    byId("view").ariaBusy = "true";
    byId("status").textContent = "";
    this.printed = "";

    const problems: Problem[] = [];
    const draw = await this.find(view, job, problems);
    const description = await described;
    if (!draw || turn !== this.turn) return [];
    if (description && "found" in description) this.offerOptions(description.found);
    byId("glance").textContent = "";
    const hadFocus = byId("view").contains(document.activeElement);
    byId("view").replaceChildren(...present(draw(description)));
    byId("view").ariaBusy = "false";
    if (hadFocus) byId("view").focus();
    return problems;
  }

  /** How to draw the view; `undefined` if it is no longer wanted. */
  private async find(view: View, job: Job, problems: Problem[]): Promise<Drawing | undefined> {
    const { actions } = this;
    const ask = async <T extends Tool>(
      tool: T,
      draw: (found: Findings[T["name"]], description?: Description) => Child[],
    ) => {
      const started = performance.now();
      const answer = await this.runner.ask(tool, { ...job, limits: limitsFor(tool, job.limits) }, (news) =>
        this.hear(news),
      );
      if (!answer) return undefined;
      byId("status").textContent = `${Math.round(performance.now() - started).toLocaleString("en")} ms`;
      if ("problem" in answer) return (): Child[] => [outputView(this.printed), problemView(answer.problem, actions)];
      return (described?: Answer<Description>): Child[] =>
        draw(answer.found, described && "found" in described ? described.found : undefined);
    };
    switch (view) {
      case "result":
        return ask({ name: "run" }, (outcome, description) => {
          if (outcome.problem) problems.push(outcome.problem);
          return [
            resultView(outcome, this.recall(job, outcome, description), actions),
            description?.language && orderView(description.language),
          ];
        });
      case "trace":
        return ask({ name: "trace" }, (page) => [pageView(page, "trace")]);
      case "orders":
        return ask({ name: "orders" }, (orders) => [ordersView(orders, actions)]);
      case "compare":
        return ask({ name: "compare", vary: this.varied(job) }, (page) => [pageView(page, "compare")]);
      case "steps":
        return ask({ name: "steps" }, (steps) => [stepsView(steps, actions)]);
      case "explain":
        this.runner.abandon();
        return (described) => {
          if (!described) return [];
          if ("problem" in described) return [problemView(described.problem, actions)];
          const { language, catalog, problems: refusals } = described.found;
          return language
            ? [explainView(language, catalog)]
            : refusals.slice(0, 1).map((it) => problemView(it, actions));
        };
    }
  }

  private hear(news: News): void {
    if ("done" in news) {
      byId("status").textContent = `${news.done.toLocaleString("en")} of ${counted(news.total, "order")}`;
      return;
    }
    this.printed += news.printed;
    if (this.isDrawingDue) return;
    this.isDrawingDue = true;
    setTimeout(() => {
      this.isDrawingDue = false;
      if (this.printed !== "" && this.runner.isBusy)
        byId("view").replaceChildren(html("div", "live", outputView(this.printed)));
    }, LIVE_OUTPUT_MS);
  }

  /** What the same program gave before the layers last changed its result. */
  private recall(job: Job, { value, problem }: Outcome, description: Description | undefined): Earlier | undefined {
    const layers = layersOf(description?.language?.spelled ?? job.stack).join("+");
    const now = {
      program: job.program,
      layers,
      value: problem ? briefly({ output: "", error: { ...problem, code: problem.code ?? "" } }) : (value ?? ""),
    };
    const last = this.lastRun;
    if (last?.program !== now.program) this.earlier = undefined;
    else if (last.value !== now.value)
      this.earlier = last.layers !== layers && last.value.length <= MOST_RECALLED ? last : undefined;
    this.lastRun = now;
    byId("glance").textContent = now.value.length <= MOST_RECALLED ? now.value : "";
    return this.earlier;
  }

  /** The option whose values are to be compared, if one is chosen and its layer is still there. */
  private varied({ stack }: Job): string | undefined {
    const key = selectById("vary").value;
    return layersOf(stack).some((layer) => key.startsWith(`${layer}.`)) ? key : undefined;
  }

  private offerOptions({ language }: Description): void {
    const select = selectById("vary");
    const [chosen, options] = [select.value, language?.options.filter(({ layer }) => layer !== null) ?? []];
    const entries = options.map(
      (option) => new Option(`each value of ${option.key}`, optionKey(option), false, optionKey(option) === chosen),
    );
    select.replaceChildren(new Option("every route", ""), ...entries);
  }
}

type Drawing = (described: Answer<Description> | undefined) => Child[];
