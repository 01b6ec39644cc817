// Headless Chromium, and the built page on loopback.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";
import { serve } from "../scripts/server.ts";
import type { Answer, Findings, FromWorker, Job, Tool, ToWorker } from "../src/protocol.ts";

export interface Site {
  browser: Browser;
  url: string;
  close: () => Promise<void>;
}

function findChromium(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const paths = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((it) => join(it, name)),
  );
  const path = process.env.CHROMIUM ?? paths.find(existsSync);
  if (path === undefined) throw new Error("these tests need chromium on the PATH, or its path in CHROMIUM");
  return path;
}

export async function openSite(): Promise<Site> {
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({ executablePath: findChromium(), args });
  const server = await serve(0);
  const close = async (): Promise<void> => {
    await browser.close();
    await server.close();
  };
  return { browser, url: server.url, close };
}

interface Kept {
  module?: WebAssembly.Module;
  worker?: Worker;
}

/** Ask a worker of the test's own, so with a real worker's stack. */
export async function ask<T extends Tool>(page: Page, tool: T, job: Job): Promise<Answer<Findings[T["name"]]>> {
  const answer = await page.evaluate(
    async (request) => {
      const kept = globalThis as Kept;
      kept.module ??= await WebAssembly.compileStreaming(fetch("dobos.wasm"));
      if (!kept.worker) {
        kept.worker = new Worker("worker.js");
        kept.worker.postMessage({ module: kept.module } satisfies ToWorker);
      }
      const { worker } = kept;
      worker.postMessage({ request } satisfies ToWorker);
      return new Promise((resolve) => {
        const listening = new AbortController();
        worker.addEventListener(
          "message",
          ({ data }: MessageEvent<FromWorker>) => {
            if ("news" in data) return;
            listening.abort();
            if (data.isSpent) {
              worker.terminate();
              kept.worker = undefined;
            }
            resolve(data.answer);
          },
          { signal: listening.signal },
        );
      });
    },
    { ...job, tool },
  );
  return answer as Answer<Findings[T["name"]]>;
}

/** A page of the site on which the playground itself does not run. */
export async function blankPage({ browser, url }: Site): Promise<Page> {
  const page = await browser.newPage();
  await page.goto(`${url}licences.txt`);
  return page;
}
