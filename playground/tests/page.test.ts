// The page, driven as a user would.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import type { Locator, Page } from "playwright-core";
import { type Draft, encode } from "../src/draft.ts";
import { openSite } from "./browser.ts";

const site = await openSite();
after(site.close);

const link = (draft: Partial<Draft>): string =>
  `#${encode({ stack: "scheme", program: "", files: [], view: "result", ...draft })}`;

/** A test in a browser that has never seen the page. It fails on an uncaught error, or on a request to anywhere else. */
function visit(name: string, fragment: string, use: (page: Page) => Promise<void>): void {
  test(name, async () => {
    const context = await site.browser.newContext({ viewport: { width: 1280, height: 800 } });
    const faults: string[] = [];
    context.setDefaultTimeout(30_000);
    context.on("weberror", (error) => faults.push(error.error().message));
    context.on("request", (request) => {
      if (!request.url().startsWith(site.url)) faults.push(request.url());
    });
    try {
      const page = await context.newPage();
      await page.goto(site.url + fragment);
      await use(page);
    } finally {
      await context.close();
    }
    assert.deepEqual(faults, []);
  });
}

async function shows(page: Page, selector: string, text: string | RegExp): Promise<void> {
  try {
    await page.locator(selector, { hasText: text }).first().waitFor();
  } catch {
    assert.fail(
      `${selector} does not show ${String(text)}, but: ${(await page.locator(selector).allInnerTexts()).join().slice(0, 500)}`,
    );
  }
}

const gives = (page: Page, value: string): Promise<void> =>
  shows(page, "#view .value", new RegExp(`^${value.replace(/[()]/g, "\\$&")}$`));
const grip = (page: Page, layer: string): Locator => page.locator(`.chip[data-layer="${layer}"] .grip`);
const layers = async (page: Page): Promise<string> => (await page.locator(".grip b").allInnerTexts()).join("+");
const openTab = (page: Page, name: string): Promise<void> => page.getByRole("tab", { name }).click();
const write = (page: Page, text: string): Promise<void> => page.getByRole("textbox", { name: "Program" }).fill(text);

async function choose(page: Page, menu: string, item: string): Promise<void> {
  await page.click(menu);
  await page.getByRole("menuitem").getByText(item, { exact: true }).first().click();
}

visit("the README's example gives 0, and 10 once heap is dragged before signal", "", async (page) => {
  await gives(page, "0");
  await shows(page, "#type", "StateT(ErrorT(EnvT(Id)))");
  await grip(page, "heap").dragTo(grip(page, "signal"), { targetPosition: { x: 8, y: 10 } });
  await gives(page, "10");
  assert.equal(await layers(page), "basic+env+heap+signal");
  await shows(page, "#type", "ErrorT(StateT(EnvT(Id)))");
  await shows(page, ".earlier", "It was 0");
});

visit("the keyboard alone moves, removes and adds layers", "", async (page) => {
  await gives(page, "0");
  for (let presses = 0; (await page.locator(".grip:focus").count()) === 0; presses++) {
    assert.ok(presses < 20);
    await page.keyboard.press("Tab");
  }
  await page.keyboard.press("End");
  await page.keyboard.press("Shift+ArrowLeft");
  await gives(page, "10");
  await page.keyboard.press("Delete");
  await shows(page, ".problem", "needs the layer heap");
  for (const key of ["Tab", "Enter", "h", "Enter"]) await page.keyboard.press(key);
  await gives(page, "0");
  assert.equal(await layers(page), "basic+env+signal+heap");
});

visit("a finger drags a layer", "", async (page) => {
  await page.setViewportSize({ width: 375, height: 700 });
  await gives(page, "0");
  const [from, to] = [await grip(page, "heap").boundingBox(), await grip(page, "signal").boundingBox()];
  assert.ok(from && to);
  const screen = await page.context().newCDPSession(page);
  await screen.send("Input.dispatchTouchEvent", {
    type: "touchStart",
    touchPoints: [{ x: from.x + 9, y: from.y + 9 }],
  });
  await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: [{ x: to.x + 9, y: to.y + 9 }] });
  await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await shows(page, "#glance", "10");
});

visit(
  "the layers after Scheme's last transformer are folded until they are wanted",
  link({ program: "1" }),
  async (page) => {
    await gives(page, "1");
    assert.ok(await grip(page, "macros").isHidden());
    await page.click("#fold");
    assert.ok(await grip(page, "macros").isVisible());
    await page.click("#fold");
    await grip(page, "signal").press("ArrowRight");
    await shows(page, ".grip:focus", "macros");
    await page.click("#fold");
    await choose(page, "#add-layer", "modules");
    assert.ok(await grip(page, "modules").isVisible());
  },
);

visit(
  "a refused order offers one that works",
  link({ stack: "env+signal+continuations", program: "(try (error 1) (catch _ 7))" }),
  async (page) => {
    await shows(page, ".problem", "cannot be lifted");
    await page.click(".problem .offer");
    await gives(page, "7");
    assert.equal(await layers(page), "basic+env+continuations+signal");
  },
);

visit(
  "a named language is spread out, and its options can be set",
  link({ stack: "env", program: "(fun x -> 1) (print 2)" }),
  async (page) => {
    await shows(page, ".problem", "error");
    await choose(page, "#languages", "fl");
    await shows(page, "#view .output", "2");
    assert.equal(await layers(page), "basic+env+functions+data+signal");
    await page.locator("#options").getByLabel("calls").selectOption("name");
    await page.locator("#view .output").waitFor({ state: "detached" });
    await gives(page, "1");
  },
);

visit("the editor knows the stack's words, and underlines an error with its hint", "", async (page) => {
  await shows(page, "#program [class*=token-hue]", "set-box!");
  await write(page, '(begin "😀" (unbxo (box 1)))');
  await shows(page, ".cm-lintRange-error", /^\(unbxo \(box 1\)\)$/);
  await page.hover(".cm-lintRange-error");
  await shows(page, ".cm-tooltip", "did you mean unbox");
  await write(page, "");
  await page.keyboard.type("(set-b");
  await shows(page, ".cm-tooltip-autocomplete", "set-box!");
  await page.keyboard.type(")");
  assert.equal(await page.locator(".cm-matchingBracket").count(), 2);
  await write(page, "#lang fl\nif true then 1 else 2");
  await page.getByRole("button", { name: "Use its stack" }).click();
  await shows(page, "#program .token-syntax", /^then$/);
  await gives(page, "1");
});

const FAILING = `(define (inner x) (+ 1 (car x)))
(define (middle n) (+ 1 (if (= n 0) (inner n) (middle (- n 1)))))
(+ 1 (middle 3000))`;
visit("an error lists the pending calls, each a way to its place", link({ program: FAILING }), async (page) => {
  await shows(page, ".backtrace", "at the top level");
  assert.deepEqual(await page.locator(".backtrace code").allInnerTexts(), ["inner", "middle", "middle"]);
  await page.locator(".backtrace li", { hasText: "3,000 times" }).getByRole("button").click();
  assert.equal(await page.evaluate(() => String(getSelection())), "(middle (- n 1))");
});

visit("a layer file is written, checked and used", "", async (page) => {
  await gives(page, "0");
  await write(page, "(tally 2) (again (tally 3))");
  await openTab(page, "Layer files");
  await page.click("#new-file");
  await gives(page, "8");
  await shows(page, "#laws", /TotalT keeps \d+ laws/);

  const editor = page.getByRole("textbox", { name: "Layer file" });
  const text = (await editor.locator(".cm-line").allTextContents()).join("\n");
  await editor.fill(text.replace("(layer total", "(layer sum").replace("(cons a total)", "(cons a 0)"));
  await shows(page, "#laws", "TotalT breaks");
  assert.equal(await layers(page), "basic+env+signal+heap+sum");
  await editor.fill("(layer sum (primitve (one) 1))");
  await shows(page, "#files .cm-lintRange-error", "primitve");
  await shows(page, "#view .problem", "sum.layer, line 1");
});

visit("a link opens afresh with the program, the stack and the layer files", "", async (page) => {
  await gives(page, "0");
  await choose(page, "#examples", "maybe.layer");
  await openTab(page, "Program");
  await write(page, '(or-else (nothing) "λ & #+%")');
  await page.click("#copy-link");
  const other = await site.browser.newPage();
  await other.goto(await page.getByRole("textbox", { name: "Link" }).inputValue());
  await shows(other, "#view .value", '"λ & #+%"');
  assert.equal(await layers(other), await layers(page));
  await other.close();
});

visit(
  "a link of version 1 keeps opening",
  "#v=1&stack=fl+calls%3Dname&view=result&program=%28fun+x+-%3E+7%29+%281+%2F+0%29",
  async (page) => {
    await gives(page, "7");
  },
);

visit("the draft survives a reload, a link of another version, and a link that takes its place", "", async (page) => {
  await gives(page, "0");
  await write(page, "(+ 40 2)");
  await shows(page, "#program .cm-content", /^\(\+ 40 2\)$/);
  await page.reload();
  await gives(page, "42");
  await page.goto(`${site.url}#v=2&stack=fl&program=1`);
  await shows(page, "#notice", "version 1");
  await gives(page, "42");
  await page.goto(site.url + link({ program: "5" }));
  await gives(page, "5");
  await page.reload();
  await gives(page, "5");
  await choose(page, "#examples", "(+ 40 2)");
  await gives(page, "42");
});

const MARKUP = "</script></style><img id=x src=x>";
const markedUp = { stack: "env+odd", program: `(print "${MARKUP}")`, files: [`(layer odd (summary "${MARKUP}"))`] };
visit("guest text from a link stays text in every view", link(markedUp), async (page) => {
  await shows(page, "#view .output", MARKUP);
  for (const view of ["Orders", "Trace", "Compare", "Explain"]) {
    await openTab(page, view);
    await page.locator("#view[aria-busy=false]").waitFor();
    if (view === "Trace" || view === "Compare") await page.frameLocator("iframe").getByText(MARKUP).first().waitFor();
    for (const frame of page.frames()) assert.equal(await frame.locator("img").count(), 0);
  }
});

visit("Stop ends an endless loop, and keeps what it printed", link({ program: "1" }), async (page) => {
  await gives(page, "1");
  await page.click("#show-limits");
  await page.getByLabel("Fuel").selectOption("10000000000");
  await page.keyboard.press("Escape");
  await write(page, '(display "started") (let loop () (loop))');
  await shows(page, "#view .live", "started");
  await page.click("#stop");
  await shows(page, "#view", /started\s*Stopped/);
  await page.click("#run");
  await shows(page, "#view .live", "started");
  // An edit needs no Stop.
  await write(page, "(+ 1 2)");
  await gives(page, "3");
});

visit("what never ends meets a limit, and the draft is kept", link({ program: "1" }), async (page) => {
  const limits = {
    "(let loop () (loop))": "out of fuel",
    "(define (f n) (+ 1 (f n))) (f 0)": /needs more than|out of fuel/,
    "(make-vector 4000000000 0)": "limit error",
    ["(".repeat(5000)]: "nests more than",
    '(let loop () (display "on and on\\n") (loop))': "more than this page can show",
  };
  for (const [program, limit] of Object.entries(limits)) {
    await write(page, "2");
    await gives(page, "2");
    await write(page, program);
    await shows(page, "#view .problem", limit);
  }
  await openTab(page, "Trace");
  await shows(page, "#view .problem", "more than this page can show");
  await page.reload();
  await shows(page, "#program", "on and on");
});

visit(
  "an endless loop ends in every view",
  link({ stack: "fl!", program: "let rec f x = f x in f 0" }),
  async (page) => {
    await shows(page, "#view .problem", "out of fuel");
    await openTab(page, "Orders");
    await shows(page, ".group", /in every order.*out of fuel/);
    await openTab(page, "Steps");
    await shows(page, "#view", "The run goes on");
    await openTab(page, "Compare");
    await page.frameLocator("iframe").getByText("are inconclusive").waitFor();
    await openTab(page, "Trace");
    await page.frameLocator("iframe").locator(".event").first().waitFor();
  },
);

visit("a worker that cannot start is reported, and Run starts another", "", async (page) => {
  await gives(page, "0");
  await write(page, "(+ 40 2)");
  await shows(page, "#program .cm-content", /^\(\+ 40 2\)$/);
  await page.context().route("**/worker.js", (route) => route.abort());
  await page.reload();
  await shows(page, "#view .problem", "the worker has died");
  await page.context().unroute("**/worker.js");
  await page.click("#run");
  await gives(page, "42");
});

visit("each view shows its tool", "", async (page) => {
  const frame = page.frameLocator("iframe");
  await openTab(page, "Trace");
  await frame.locator(".event", { hasText: "rollback" }).waitFor();
  // The last row is drawn only if the trace knows how high its frame is.
  await frame.locator(".row").nth(9).waitFor({ state: "attached" });
  assert.equal(await page.getAttribute("iframe", "sandbox"), "allow-scripts");
  await openTab(page, "Explain");
  await shows(page, "#view", "try rolls back heap");
  await openTab(page, "Orders");
  await shows(page, ".group.current", /^0when heap is after signal/);
  await page.locator(".group:not(.current) .offer").first().click();
  await shows(page, ".group.current", /^10when heap is before signal/);

  await choose(page, "#examples", "alias.fls");
  await openTab(page, "Steps");
  await shows(page, ".steps mark", "ref 1");
  await gives(page, "2");
  await openTab(page, "Compare");
  await frame.getByText(/all \d+ agree/).waitFor();
  await frame.getByText("translated to fl").waitFor();
  await page.selectOption("#vary", "functions.calls");
  await frame.getByText("calls=need").first().waitFor();
});

visit("every example runs, and the laws of every layer file hold", "", async (page) => {
  await gives(page, "0");
  await page.click("#examples");
  const names = await page.getByRole("menuitem").locator("b").allInnerTexts();
  await page.keyboard.press("Escape");
  assert.ok(names.length > 20);
  for (const name of names) {
    await choose(page, "#examples", name);
    await page.locator("body:not(.busy) #view[aria-busy=false] h3", { hasText: "Result" }).waitFor();
    assert.deepEqual(await page.locator(".problem, .bad").allInnerTexts(), [], name);
    if (name.endsWith(".layer")) await shows(page, "#laws", "keeps");
  }
});

visit("the tour has three screens, which fit a phone", "", async (page) => {
  await page.setViewportSize({ width: 360, height: 700 });
  for (const [ready, onward] of [
    ["#view .value", "Next"],
    ["iframe", "Next"],
    ["#laws .good", "Done"],
  ] as const) {
    await page.locator(ready).first().waitFor();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    await page.getByRole("button", { name: onward, exact: true }).click();
  }
  assert.ok(await page.isHidden("#tour"));
});

visit("the tour's change to a layer breaks a law", "", async (page) => {
  await page.getByRole("button", { name: "Next", exact: true }).click();
  await page.getByRole("button", { name: "Next", exact: true }).click();
  const [from = "", to = ""] = (await page.locator("#tour code").allInnerTexts()).slice(-2);
  const text = readFileSync("../examples/layers/maybe.layer", "utf8");
  await page.getByRole("textbox", { name: "Layer file" }).fill(text.replace(from, to));
  await shows(page, "#laws", "MaybeT breaks left identity");
});
