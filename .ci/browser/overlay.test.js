import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { CASES, LABELS, TESTDATA, awkwardLog, awkwardModel, screenshot, withPage, written } from "./harness.js";

const order = written("order.html", "conform", join(CASES, "order.pnml"), join(TESTDATA, "logs/order.csv"));

const load = (page, file) => page.goto(pathToFileURL(file).href);
const activity = (page, name) => page.locator("#stage .activity").filter({ has: page.locator(`title:text-is("${name}")`) });
const shown = async (page, name) => (await activity(page, name).locator("text").allTextContents()).join(" ");
const activities = async (page, kind = "") =>
  (await page.locator(`#stage .activity${kind}:visible > title`).allTextContents()).sort();
const figures = (page) => page.locator("#figures").innerText();

test("a click or a key switches the view, and nothing moves", () => withPage(async (page) => {
  await load(page, order);
  const place = await activity(page, "Ship order").locator("rect").first().boundingBox();
  const views = [["frequency", "1", /\d+ of \d+/], ["time", "3", /waits/], ["deviations", "2", /−3 skipped/]];
  for (const byKey of [false, true]) {
    for (const [view, key, text] of views) {
      await (byKey ? page.keyboard.press(key) : page.locator(`#views [data-view=${view}]`).click());
      assert.match(await shown(page, "Notify customer"), text);
      assert.deepEqual(await activity(page, "Ship order").locator("rect").first().boundingBox(), place);
      await screenshot(page, `overlay-${view}`);
    }
  }
}));

test("a click on an activity gives its figures", () => withPage(async (page) => {
  await load(page, order);
  assert.doesNotMatch(await page.locator("#figures h2").innerText(), /Notify customer/);
  await activity(page, "Notify customer").click();
  assert.match(await page.locator("#figures h2").innerText(), /Notify customer/);
}));

test("a variant shows its moves and lights its path", () => withPage(async (page) => {
  await load(page, order);
  await page.locator("#tabs [data-tab=variants]").click();
  const first = page.locator("#variants > ol > li > button").first();
  await first.click();
  assert.deepEqual(await activities(page, ".lit"), ["Check stock", "Ship order", "Take from stock"]);
  assert.deepEqual(await page.locator(".moves span").allTextContents(), ["Check stock", "Take from stock", "Ship order"]);
  await page.locator("#orders [data-order=cost]").click();
  await first.click();
  assert.ok(await page.locator(".moves .skipped, .moves .inserted").count() > 0);
  await screenshot(page, "overlay-variant");
}));

test("the keyboard alone picks a variant, enters a sub-model and goes back", () => withPage(async (page) => {
  await load(page, order);
  await page.keyboard.press("v");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  assert.match(await page.locator("#lit").innerText(), /Variant 2 is lit/);
  await page.keyboard.press("Escape");
  assert.deepEqual(await activities(page, ".lit"), []);

  await page.reload();
  const whole = await figures(page);
  const focused = () => page.evaluate(() => document.activeElement.getAttribute("aria-label") ?? "");
  for (const box of ["choice graph", "partial order"]) {
    for (let presses = 0; !(await focused()).startsWith(box); presses++) {
      assert.ok(presses < 30, `Tab does not reach the ${box}`);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("Enter");
  }
  assert.equal((await activities(page)).length, 4);
  assert.notEqual(await figures(page), whole);
  await page.keyboard.press("Escape");
  await page.keyboard.press("Escape");
  assert.equal((await activities(page)).length, 9);
}));

test("a click enters a sub-model, which keeps the view", () => withPage(async (page) => {
  await load(page, order);
  await page.keyboard.press("3");
  await page.locator("#stage text").getByText("partial order").click();
  assert.equal((await activities(page)).length, 4);
  assert.match(await shown(page, "Execute production"), /waits/);
}));

test("activities and case ids stay text, and a log without times has no time view", () => withPage(async (page) => {
  await load(page, written("labels.html", "conform", awkwardModel(), awkwardLog()));
  assert.equal(await page.locator("#views [data-view=time]").count(), 0);
  await page.keyboard.press("v");
  for (const variant of await page.locator("#variants > ol > li > button").all()) await variant.click();
  const text = await page.locator("#variants").textContent();
  for (const label of LABELS.slice(0, 2)) assert.ok(text.includes(label), label);
  assert.equal(await page.locator("img").count(), 0);
  assert.notEqual(await page.title(), "run");
}));
