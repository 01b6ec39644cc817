// The page's end of a worker. Only the latest request matters, and a worker that is in the way is replaced.

import type { Answer, Findings, FromWorker, Job, News, Problem, Request, Tool, ToWorker } from "./protocol.ts";

/** A warm worker is worth this much waiting. */
const PATIENCE_MS = 150;

export const STOPPED: Problem = { kind: "interrupt", message: "stopped" };

interface Question {
  request: Request;
  onNews?: (news: News) => void;
  settle: (answer: Answer<unknown> | undefined) => void;
}

export async function compileModule(): Promise<WebAssembly.Module> {
  const response = await fetch("dobos.wasm");
  if (!response.ok) throw new Error(`dobos.wasm: ${response.status} ${response.statusText}`);
  if (response.headers.get("content-type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}

export class Runner {
  private worker: Worker | undefined;
  private running: Question | undefined;
  private startedAt = 0;
  private waiting: Question | undefined;
  private impatience: number | undefined;

  /** `onChange` is told when it starts or ends being busy. */
  constructor(
    private readonly module: WebAssembly.Module,
    private readonly onChange: () => void,
  ) {}

  get isBusy(): boolean {
    return this.running !== undefined;
  }

  /** The answer, or `undefined` if another question was asked before it came. */
  ask<T extends Tool>(
    tool: T,
    job: Job,
    onNews?: (news: News) => void,
  ): Promise<Answer<Findings[T["name"]]> | undefined> {
    return new Promise((resolve) => {
      this.abandon();
      this.waiting = { request: { ...job, tool }, onNews, settle: resolve as Question["settle"] };
      if (!this.running) this.next();
    });
  }

  /** Nobody wants the answer any more. */
  abandon(): void {
    this.waiting?.settle(undefined);
    this.waiting = undefined;
    if (!this.running) return;
    this.running.settle(undefined);
    this.running.onNews = undefined;
    clearTimeout(this.impatience);
    const patience = this.startedAt + PATIENCE_MS - performance.now();
    this.impatience = window.setTimeout(() => this.finish(undefined, true), patience);
  }

  stop(): void {
    this.waiting?.settle({ problem: STOPPED });
    this.waiting = undefined;
    if (this.running) this.finish({ problem: STOPPED }, true);
  }

  private finish(answer: Answer<unknown> | undefined, isSpent: boolean): void {
    clearTimeout(this.impatience);
    if (isSpent) {
      this.worker?.terminate();
      this.worker = undefined;
    }
    this.running?.settle(answer);
    this.next();
  }

  private next(): void {
    [this.running, this.waiting] = [this.waiting, undefined];
    if (this.running) {
      this.worker ??= this.spawn();
      this.worker.postMessage({ request: this.running.request } satisfies ToWorker);
      this.startedAt = performance.now();
    }
    this.onChange();
  }

  private spawn(): Worker {
    const worker = new Worker("worker.js");
    worker.addEventListener("message", ({ data }: MessageEvent<FromWorker>) => {
      if (worker !== this.worker) return;
      if ("news" in data) this.running?.onNews?.(data.news);
      else this.finish(data.answer, data.isSpent);
    });
    worker.addEventListener("error", (event) => {
      if (worker !== this.worker) return;
      const message = `the worker has died: ${event.message || "it could not be loaded"}`;
      this.finish({ problem: { kind: "internal", message, hint: "your draft is kept; Run starts another" } }, true);
    });
    worker.postMessage({ module: this.module } satisfies ToWorker);
    return worker;
  }
}
