// What all test files need: files written by the binary, and a browser that reports any trouble.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

export const CASES = fileURLToPath(new URL("../../testdata/cases", import.meta.url));

export const TESTDATA = join(CASES, "..");

export const LABELS = [
  "</title></text></svg><script>document.title = 'run'</script>",
  '<img src="picture.png"> R&amp;D "quoted"',
  "Check that the customer's address is still right, and write to them if it is not",
  "WWWWWWWWWWWWWWWWWWWWWWWW",
  "Commande vérifiée",
  "注文内容を確認して在庫を引き当てる",
  "التحقق من صحة الطلب وإرسال الفاتورة",
  "Проверка кредитной истории",
  "📦 Ship 🚚",
];

const scratch = mkdtempSync(join(tmpdir(), "wf2powl-browser-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

/** Runs the binary. Some cases are unsound, so the answer "no" is no failure. */
function wf2powl(...args) {
  const { status, stderr } = spawnSync(process.env.WF2POWL, args, { encoding: "utf8" });
  assert.ok(status === 0 || status === 1, stderr);
}

/** The files that `convert` writes for an input file or folder. */
export function converted(input, format, ...options) {
  const folder = mkdtempSync(join(scratch, "out-"));
  wf2powl("convert", input, "--to", format, "-o", input === CASES ? folder : join(folder, `model.${format}`), ...options);
  const files = readdirSync(folder).map((name) => join(folder, name));
  assert.ok(files.length >= (input === CASES ? 10 : 1), `too few files from ${input}`);
  return files;
}

/** The cases under each of these fallbacks, without the files that come out alike. */
export function distinct(fallbacks, format) {
  const files = fallbacks.flatMap((fallback) => converted(CASES, format, "--fallback", fallback));
  return [...new Map(files.map((file) => [readFileSync(file, "utf8"), file])).values()];
}

/** The picture that `check` draws for each case. */
export function checked() {
  return readdirSync(CASES).filter((name) => name.endsWith(".pnml")).map((name) => {
    const picture = join(scratch, `${name}.svg`);
    wf2powl("check", join(CASES, name), "-o", picture);
    return picture;
  });
}

/** The file of this name that a command writes with `-o`. */
export function written(name, ...args) {
  const file = join(mkdtempSync(join(scratch, "out-")), name);
  wf2powl(...args, "-o", file);
  return file;
}

/** A log without times, in which each of `LABELS` is an activity and the id of a case. */
export function awkwardLog() {
  const cell = (text) => `"${text.replaceAll('"', '""')}"`;
  const file = join(scratch, "labels.csv");
  writeFileSync(file, ["case,activity", ...LABELS.map((label) => `${cell(label)},${cell(label)}`)].join("\n"));
  return file;
}

/** A model with all of `LABELS`. */
export function awkwardModel() {
  const nodes = LABELS.map((label, i) => ({ id: `t${i}`, type: "activity", label }));
  const model = { type: "partial_order", nodes, edges: [] };
  const file = join(scratch, "labels.powl");
  writeFileSync(file, JSON.stringify({ format: "powl-json", format_version: "1.0", metadata: { name: LABELS[0] }, model }));
  return file;
}

/** Runs `use` on a new page, which may neither complain nor ask for anything but its own file. */
export async function withPage(use, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, offline: true, ...options });
  page.setDefaultTimeout(20_000);
  const trouble = [];
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("request", (request) => {
    if (!request.isNavigationRequest() || !request.url().startsWith("file:")) trouble.push(request.url());
  });
  try {
    await use(page);
    assert.deepEqual(trouble, []);
  } finally {
    await page.close();
  }
}

export async function screenshot(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}
