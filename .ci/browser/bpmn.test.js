import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { test } from "node:test";

import { TESTDATA, awkwardModel, converted, distinct, screenshot, withPage, written } from "./harness.js";

const withViewer = (use) => withPage(async (page) => {
  await page.setContent('<body style="margin: 0"><div id="canvas" style="height: 100vh"></div>');
  await page.addScriptTag({ path: createRequire(import.meta.url).resolve("bpmn-js/dist/bpmn-viewer.production.min.js") });
  await page.evaluate(() => { window.viewer = new BpmnJS({ container: "#canvas" }); });
  await use(page);
});

/** What bpmn-js makes of a file: its warnings, what it draws, and the shapes that look wrong. */
const open = (page, xml) => page.evaluate(async (xml) => {
  const { warnings } = await viewer.importXML(xml);
  viewer.get("canvas").zoom("fit-viewport", "auto");
  const registry = viewer.get("elementRegistry");
  const drawn = registry.filter((element) => element.parent);
  const shapes = drawn.filter((element) => !element.waypoints);
  const overlap = (a, b) => a !== b && a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  const overflows = (shape) => {
    const label = registry.getGraphics(shape).querySelector("text")?.getBBox();
    return label && (label.width > shape.width || label.height > shape.height);
  };
  return {
    warnings: warnings.map((warning) => warning.message),
    drawn: drawn.length,
    wrong: shapes.filter((a) => overflows(a) || shapes.some((b) => overlap(a, b))).map((shape) => shape.id),
  };
}, xml);

test("bpmn-js draws every element, with no warning and no overlap", () => withViewer(async (page) => {
  const files = [...distinct(["exact", "approximate"], "bpmn"), ...converted(awkwardModel(), "bpmn")];
  for (const [number, file] of files.entries()) {
    const xml = readFileSync(file, "utf8");
    const drawn = xml.match(/<bpmn:(?!definitions|process)\w+ id=/g).length;
    assert.deepEqual(await open(page, xml), { warnings: [], drawn, wrong: [] }, file);
    await screenshot(page, `bpmn-${number}-${basename(file, ".bpmn")}`);
  }
}));

test("bpmn-js shows a diagnosis in colour, with its cause", () => withViewer(async (page) => {
  const copy = written("why.bpmn", "check", join(TESTDATA, "diagrams/shipping.bpmn"));
  assert.deepEqual((await open(page, readFileSync(copy, "utf8"))).warnings, []);
  const stroke = (id) => page.locator(`[data-element-id=${id}] .djs-visual > *`).first().evaluate((shape) => shape.style.stroke);
  const strokes = await Promise.all(["join", "pack", "ship"].map(stroke));
  assert.equal(new Set(strokes).size, 3, "the fault, the run and the rest look alike");
  assert.match(await page.locator("#canvas").textContent(), /Large\s*amount\?.*takes\s*only\s*one/s);
  await screenshot(page, "bpmn-diagnosis");
}));

test("a damaged file would be noticed", () => withViewer(async (page) => {
  const xml = readFileSync(converted(awkwardModel(), "bpmn")[0], "utf8");
  const dangling = await open(page, xml.replace(">Flow_1<", ">Nothing<"));
  assert.match(dangling.warnings.join(), /Nothing/);
  const crowded = await open(page, xml.replaceAll('width="50"', 'width="500"'));
  assert.notDeepEqual(crowded.wrong, []);
}));
