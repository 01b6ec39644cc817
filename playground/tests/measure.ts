// The figures of docs/playground.md; `--native FILE` is a release build of the command, to hold `fib` against.
// With `--screenshot FILE`, the picture in the README.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import type { Page } from "playwright-core";
import { encode } from "../src/draft.ts";
import { DEFAULT_LIMITS } from "../src/limits.ts";
import { ask, blankPage, openSite } from "./browser.ts";

const RUNS = 9;
const FIB = "../benches/workloads/fib";
const site = await openSite();

/** Print the median of `times`, and give it. */
function summarise(what: string, times: number[]): number {
  const sorted = times.map(Math.round).sort((a, b) => a - b);
  const median = sorted[sorted.length >> 1] ?? 0;
  console.log(`${what}: median ${median} ms, of ${sorted.join(" ")}`);
  return median;
}

async function report(what: string, measure: () => Promise<number>): Promise<void> {
  const times = [];
  for (let run = 0; run < RUNS; run++) times.push(await measure());
  summarise(what, times);
}

async function opened(fragment = ""): Promise<Page> {
  const page = await site.browser.newPage({ viewport: { width: 1280, height: 720 } });
  await page.goto(site.url + fragment);
  await page.locator("#view .value").waitFor();
  return page;
}

/** From the start of navigation, with nothing cached, to the frame that has the value. */
async function firstResult(): Promise<number> {
  const page = await site.browser.newPage();
  await page.goto(site.url, { waitUntil: "commit" });
  const time = await page.waitForFunction(() => document.querySelector(".value") && performance.now());
  const milliseconds = Number(await time.jsonValue());
  await page.close();
  return milliseconds;
}

/** From the key to just after the frame that has the new result. */
function reorder(page: Page, layer: string, key: string): Promise<number> {
  return page.locator(`.chip[data-layer="${layer}"] .grip`).evaluate(async (grip, key) => {
    const [started, old] = [performance.now(), document.querySelector(".value")];
    grip.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey: true }));
    while (old?.isConnected) await new Promise(requestAnimationFrame);
    await new Promise((resolve) => setTimeout(resolve));
    return performance.now() - started;
  }, key);
}

/** The two take turns, so that a busy machine slows both. A page's first run waits for the browser to optimise the module. */
async function fib(native: string | undefined): Promise<void> {
  const [path, expected] = [`${FIB}/main.sexp`, readFileSync(`${FIB}/answer`, "utf8").trim()];
  const job = { stack: "env+functions", program: readFileSync(path, "utf8"), files: [], limits: DEFAULT_LIMITS };
  const timed = async (run: () => unknown): Promise<number> => {
    const started = performance.now();
    assert.equal(await run(), expected);
    return performance.now() - started;
  };
  const times = { first: [] as number[], again: [] as number[], native: [] as number[] };
  for (let run = 0; run < RUNS; run++) {
    const page = await blankPage(site);
    const value = async (program: string): Promise<unknown> => {
      const answer = await ask(page, { name: "run" }, { ...job, program });
      return "found" in answer ? answer.found.value : answer;
    };
    // This starts the worker.
    await value("0");
    times.first.push(await timed(() => value(job.program)));
    times.again.push(await timed(() => value(job.program)));
    if (native) {
      // Starting a process is left out, as starting a worker is.
      const started = performance.now();
      execFileSync(native, ["run", "-e", "0"]);
      const starting = performance.now() - started;
      const whole = await timed(() => execFileSync(native, ["run", path], { encoding: "utf8" }).trim());
      times.native.push(whole - starting);
    }
    await page.close();
  }
  const medians = [summarise("fib, first", times.first), summarise("fib, again", times.again)];
  if (!native) return;
  const natively = summarise("fib, native", times.native);
  console.log(`fib over native: ${medians.map((median) => (median / natively).toFixed(2)).join(", then ")}`);
}

async function measure(native: string | undefined): Promise<void> {
  const bytes = readdirSync("dist").reduce((sum, file) => sum + gzipSync(readFileSync(`dist/${file}`)).length, 0);
  console.log(`all files, with gzip: ${bytes} bytes`);
  await report("first result", firstResult);

  const scheme = `#${encode({ stack: "scheme", program: "(+ 1 2)", files: [], view: "result" })}`;
  for (const [what, fragment] of Object.entries({ "the README's example": "", Scheme: scheme })) {
    const page = await opened(fragment);
    let moves = 0;
    await report(`a change of order, in ${what}`, () =>
      reorder(page, "heap", moves++ % 2 ? "ArrowRight" : "ArrowLeft"),
    );
    await page.close();
  }
  await fib(native);
}

async function screenshot(path: string): Promise<void> {
  const page = await opened();
  await page.setViewportSize({ width: 1100, height: 560 });
  await page.getByRole("button", { name: "Skip" }).click();
  await reorder(page, "heap", "ArrowLeft");
  await page.click("h1");
  await page.screenshot({ path, animations: "disabled" });
}

const { values } = parseArgs({ options: { native: { type: "string" }, screenshot: { type: "string" } } });
await (values.screenshot ? screenshot(values.screenshot) : measure(values.native)).finally(site.close);
