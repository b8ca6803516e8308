import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { CASES, LABELS, awkwardModel, checked, converted, distinct, screenshot, withPage } from "./harness.js";

const [order] = converted(join(CASES, "order.pnml"), "html");
const PRODUCTION = ["Execute production", "Gather materials", "Notify customer", "Schedule production"];

const load = (page, file) => page.goto(pathToFileURL(file).href);
const activities = async (page, kind = "") =>
  (await page.locator(`#stage .activity${kind}:visible > title`).allTextContents()).sort();
const frame = (page) => page.locator("#stage .activity").first().boundingBox();
const paper = (page) => page.evaluate(() => [
  getComputedStyle(document.body).backgroundColor,
  getComputedStyle(document.querySelector("#stage .activity rect")).fill,
]);

/** The lines that the browser's own fonts make wider than the shape before them. */
const overflowing = (page) => page.evaluate(() => [...document.querySelectorAll("text")].filter((line) => {
  let shape = line;
  while (shape.tagName === "text") shape = shape.previousElementSibling;
  const [inner, outer] = [line.getBBox(), shape.getBBox()];
  return inner.x < outer.x - 1 || inner.x + inner.width > outer.x + outer.width + 1;
}).map((line) => line.textContent));

test("each case loads, all in sight, and its labels fit", () => withPage(async (page) => {
  for (const file of distinct(["exact", "hybrid", "approximate"], "html")) {
    await load(page, file);
    const inSight = await page.evaluate(() => {
      const stage = document.querySelector("#stage").getBoundingClientRect();
      return [...document.querySelectorAll("#stage .activity")].map((activity) => {
        const { left, right, top, bottom } = activity.getBoundingClientRect();
        return left >= stage.left && right <= stage.right && top >= stage.top && bottom <= stage.bottom;
      });
    });
    assert.deepEqual(new Set(inSight), new Set([true]), file);
    assert.deepEqual(await overflowing(page), [], file);
  }
}));

test("the labels fit in the pictures of nets", () => withPage(async (page) => {
  await page.setContent(checked().map((file) => readFileSync(file, "utf8")).join(""));
  assert.ok(await page.locator("svg").count() > 10);
  assert.deepEqual(await overflowing(page), []);
}));

test("a click enters a sub-model, and there are three ways back", () => withPage(async (page) => {
  await load(page, order);
  const all = await activities(page);
  assert.equal(all.length, 9);
  const waysBack = [
    () => page.locator("#trail button").first().click(),
    () => page.goBack(),
    async () => {
      while (await page.locator("#back").isEnabled()) await page.locator("#back").click();
    },
  ];
  for (const goBack of waysBack) {
    await page.locator("#stage").getByText("partial order").click();
    assert.deepEqual(await activities(page), PRODUCTION);
    assert.equal(await page.locator("#stage path[data-from]:not(.outside)").count(), 3);
    assert.equal(await page.locator("#trail [aria-current]").textContent(), "partial order");
    await screenshot(page, "page-entered");
    await goBack();
    await page.locator("#back:disabled").waitFor();
    assert.deepEqual(await activities(page), all);
  }
}));

test("the address keeps the open sub-model", () => withPage(async (page) => {
  await load(page, order);
  await page.locator("#stage").getByText("partial order").click();
  await page.reload();
  assert.deepEqual(await activities(page), PRODUCTION);
}));

test("search marks the matches, steps through them and leaves a sub-model for them", () => withPage(async (page) => {
  await load(page, order);
  await page.locator("#stage").getByText("partial order").click();
  await page.keyboard.press("/");
  await page.keyboard.type("check STOCK");
  assert.deepEqual(await activities(page, ".match"), ["Check stock", "Check stock again"]);
  assert.equal(await page.locator("#found").textContent(), "1 of 2");
  const first = await activities(page, ".chosen");
  await page.keyboard.press("Enter");
  assert.equal(await page.locator("#found").textContent(), "2 of 2");
  assert.notDeepEqual(await activities(page, ".chosen"), first);
  await screenshot(page, "page-search");
  await page.keyboard.type("t0+");
  assert.equal(await page.locator("#found").textContent(), "no match");
  assert.deepEqual(await activities(page, ".match"), []);
}));

test("the keyboard alone enters, goes back, pans and zooms", () => withPage(async (page) => {
  await load(page, order);
  const focused = () => page.evaluate(() => document.activeElement.getAttribute("aria-label"));
  for (const box of ["choice graph", "partial order"]) {
    for (let presses = 0; await focused() !== box; presses++) {
      assert.ok(presses < 9, `Tab does not reach the ${box}`);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("Enter");
  }
  assert.deepEqual(await activities(page), PRODUCTION);
  await page.keyboard.press("Escape");
  assert.equal(await focused(), "partial order");
  await page.keyboard.press("Escape");
  assert.equal((await activities(page)).length, 9);

  const before = await frame(page);
  await page.keyboard.press("ArrowRight");
  assert.ok((await frame(page)).x < before.x - 50);
  await page.keyboard.press("+");
  assert.ok((await frame(page)).width > before.width * 1.2);
  await page.keyboard.press("0");
  assert.deepEqual(await frame(page), before);
}));

test("dragging pans without entering, and the wheel zooms", () => withPage(async (page) => {
  await load(page, order);
  const before = await frame(page);
  await page.mouse.move(640, 360);
  await page.mouse.down();
  await page.mouse.move(700, 360, { steps: 3 });
  await page.mouse.up();
  assert.equal(Math.round((await frame(page)).x - before.x), 60);
  assert.ok(await page.locator("#back").isDisabled());
  await page.mouse.wheel(0, -200);
  await page.waitForFunction(
    (width) => document.querySelector("#stage .activity").getBoundingClientRect().width > width * 1.2,
    before.width,
  );
}));

test("the colours follow the system, and a key switches them", () => withPage(async (page) => {
  await load(page, order);
  const dark = await paper(page);
  await screenshot(page, "page-dark");
  await page.keyboard.press("t");
  const light = await paper(page);
  const red = (colour) => Number(colour.match(/\d+/));
  assert.ok(dark.every((colour) => red(colour) < 60) && light.every((colour) => red(colour) > 240));
  await page.keyboard.press("t");
  assert.deepEqual(await paper(page), dark);
}, { colorScheme: "dark" }));

test("labels stay text, fit in any script, and are found without their accents", () => withPage(async (page) => {
  await load(page, converted(awkwardModel(), "html")[0]);
  assert.equal(await page.title(), LABELS[0]);
  assert.deepEqual(await activities(page), [...LABELS].sort());
  assert.deepEqual(await overflowing(page), []);
  await page.locator("#search").fill("verifiee");
  assert.deepEqual(await activities(page, ".match"), ["Commande vérifiée"]);
  await screenshot(page, "page-labels");
}));

test("a console error and a request would each be noticed", async () => {
  await assert.rejects(withPage((page) => page.evaluate(() => console.error("on purpose"))), /on purpose/);
  await assert.rejects(withPage(async (page) => {
    await load(page, converted(awkwardModel(), "svg")[0]);
    await page.evaluate(() => new Promise((done) => Object.assign(new Image(), { onerror: done, src: "missing.png" })));
  }), /missing\.png/);
});
