"use strict";

const byId = (id) => document.getElementById(id);
const stage = byId("stage");
const svg = stage.querySelector("svg");
const figures = [...svg.querySelectorAll("g[id]")];
const arrows = () => svg.querySelectorAll("path[data-from], path[data-after]");
const parentOf = (figure) => byId(figure.dataset.parent ?? "");
const isBox = (figure) => figure?.classList.contains("box") ?? false;
const nameOf = (figure) => figure.querySelector("title, text")?.textContent ?? "";

/**
 * Tells the map and the overlay that the view has `moved`, that the picture has `changed`, that a
 * sub-model was `opened` or that a figure was `picked`. Returns whether none of them objected.
 */
const announce = (type, detail) => stage.dispatchEvent(new CustomEvent(type, { detail, cancelable: true }));

// The view: the point of the picture in the middle of the stage, and pixels for each unit.

const { width, height } = svg.viewBox.baseVal;
const whole = { x: 0, y: 0, width, height };
const view = { x: 0, y: 0, scale: 1 };
/** The part of the picture that the open sub-model takes. */
let area = whole;

/** The pixels that stay free around the picture. */
const MARGIN = 20;
/** Below this scale a label is too small to read, and at that one it is easy. */
const LEGIBLE = 0.7;
const COMFORTABLE = 0.85;
/** A small picture is enlarged up to this scale, and the reader can zoom in up to that. */
const LARGEST_FIT = 1.6;
const LARGEST = 8;

function show() {
  const [w, h] = [stage.clientWidth / view.scale, stage.clientHeight / view.scale];
  svg.setAttribute("viewBox", `${view.x - w / 2} ${view.y - h / 2} ${w} ${h}`);
  announce("moved");
}

function scaleToFit(area) {
  const room = (pixels) => Math.max(pixels - 2 * MARGIN, MARGIN);
  return Math.min(room(stage.clientWidth) / area.width, room(stage.clientHeight) / area.height, LARGEST_FIT);
}

function centre(area, scale) {
  Object.assign(view, { x: area.x + area.width / 2, y: area.y + area.height / 2, scale });
  show();
}

function fit() {
  centre(area, scaleToFit(area));
}

/** Shows all if that is legible, and else as much as is, from where the process begins. */
function showOpening() {
  if (scaleToFit(area) >= LEGIBLE) return fit();
  // The first step lies furthest left. In a folded sequence, so do the first steps of later lines.
  let first = null;
  for (const shape of svg.querySelectorAll("g:is(.activity, .start):not(.outside) > :is(rect, circle):first-of-type")) {
    const corner = { x: (shape.x ?? shape.cx).baseVal.value, y: (shape.y ?? shape.cy).baseVal.value };
    if (!first || corner.x < first.x) first = corner;
  }
  lookAt(first ?? area, COMFORTABLE);
}

/** Comes as near to a point as it can without showing the void around the picture. */
function lookAt(point, scale) {
  const within = (wanted, start, length, pixels) => {
    const half = Math.min((pixels / 2 - MARGIN) / scale, length / 2);
    return Math.min(Math.max(wanted, start + half), start + length - half);
  };
  view.x = within(point.x, area.x, area.width, stage.clientWidth);
  view.y = within(point.y, area.y, area.height, stage.clientHeight);
  view.scale = scale;
  show();
}

function pan(right, down) {
  view.x += right / view.scale;
  view.y += down / view.scale;
  show();
}

/** Zooms about a point of the window, or else about the middle. */
function zoom(factor, point) {
  const frame = stage.getBoundingClientRect();
  const right = point ? point.x - frame.x - frame.width / 2 : 0;
  const down = point ? point.y - frame.y - frame.height / 2 : 0;
  pan(right, down);
  view.scale = Math.min(Math.max(view.scale * factor, scaleToFit(whole) / 4), LARGEST);
  pan(-right, -down);
}

// Sub-models. The address names the one that is open, so the browser's history and links work.

/** The box around everything, if there is one. To be in it is to see the whole model. */
const outermost = figures.filter((figure) => !figure.dataset.parent).length === 1 ? figures[0] : null;
let current = null;

function enter(box) {
  if (box === outermost) box = null;
  if (box === current) return;
  location.hash = box ? box.id : "";
  open(box);
}

function open(box) {
  const left = current;
  current = box;
  const level = box ?? (isBox(outermost) ? outermost : null);
  const inside = new Set();
  for (const figure of figures) {
    if (!box || figure === box || inside.has(figure.dataset.parent)) inside.add(figure.id);
    figure.classList.toggle("outside", !inside.has(figure.id));
    figure.classList.toggle("current", figure === level);
    const isChild = figure.dataset.parent === level?.id;
    if (isChild && figure.matches(".box, .activity")) {
      figure.setAttribute("tabindex", "0");
      figure.setAttribute("role", isBox(figure) ? "button" : "img");
      figure.setAttribute("aria-label", nameOf(figure));
    } else if (figure.hasAttribute("tabindex")) {
      for (const name of ["tabindex", "role", "aria-label"]) figure.removeAttribute(name);
    }
  }
  hideArrowsOutside();
  byId("back").disabled = !box;
  showTrail();
  area = box ? box.getBBox() : whole;
  announce("opened", level);
  showOpening();
  announce("changed");
  if (!document.activeElement.matches("#search, aside *")) {
    (left?.hasAttribute("tabindex") ? left : stage).focus({ preventScroll: true });
  }
}

function hideArrowsOutside() {
  for (const arrow of arrows()) {
    const source = byId(arrow.dataset.from ?? arrow.dataset.after);
    arrow.classList.toggle("outside", source === current || source.classList.contains("outside"));
  }
}

/** What a click or Enter does to a figure. */
function pick(figure) {
  if (announce("picked", figure)) enter(isBox(figure) ? figure : parentOf(figure));
}

function goBack() {
  if (current) enter(parentOf(current));
}

function showTrail() {
  const crumb = (name, box) => {
    const button = document.createElement("button");
    button.textContent = name;
    button.onclick = () => enter(box);
    if (box === current) button.setAttribute("aria-current", "location");
    return button;
  };
  const trail = [];
  let box = current;
  for (; box && box !== outermost && trail.length < 10; box = parentOf(box)) {
    trail.unshift("›", crumb(nameOf(box), box));
  }
  if (box && box !== outermost) trail.unshift("› …");
  byId("trail").replaceChildren(crumb(document.title, null), ...trail);
}

function boxInAddress() {
  const box = byId(location.hash.slice(1));
  return isBox(box) && box !== outermost ? box : null;
}

// Search, in the whole model.

const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").replace(/\s+/g, " ").toLowerCase();
const activities = figures.filter((figure) => figure.classList.contains("activity"));
let labels;
let matches = [];
let chosen = 0;

function search() {
  labels ??= activities.map((figure) => plain(nameOf(figure)));
  const query = plain(byId("search").value).trim();
  for (const figure of matches) figure.classList.remove("match", "chosen");
  matches = query ? activities.filter((_, i) => labels[i].includes(query)) : [];
  for (const figure of matches) figure.classList.add("match");
  byId("found").value = query ? "no match" : "";
  choose(0);
}

function choose(position) {
  if (!matches.length) return;
  matches[chosen]?.classList.remove("chosen");
  chosen = (position + matches.length) % matches.length;
  const figure = matches[chosen];
  figure.classList.add("chosen");
  byId("found").value = `${chosen + 1} of ${matches.length}`;
  goTo(figure);
}

/** Brings a figure into sight, at a scale at which it can be read. */
function goTo(figure) {
  if (figure.classList.contains("outside")) enter(null);
  reveal(figure, view.scale < LEGIBLE ? COMFORTABLE : view.scale);
}

/** Moves the view only if the figure is out of sight, or the scale is to change. */
function reveal(figure, scale) {
  const [a, b] = [figure.getBoundingClientRect(), stage.getBoundingClientRect()];
  const inSight = a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
  if (inSight && scale === view.scale) return;
  const { x, y, width, height } = figure.getBBox();
  lookAt({ x: x + width / 2, y: y + height / 2 }, scale);
}

function switchTheme() {
  const dark = byId("dark");
  dark.media = matchMedia(dark.media).matches ? "not all" : "all";
  announce("changed");
}

// Mouse and touch: one pointer pans, two pinch, and a press that hardly moves is a click.

const LONGEST_CLICK = 5;
const pointers = new Map();
let travelled = 0;

stage.addEventListener("pointerdown", (event) => {
  if (event.button !== 0) return;
  if (!pointers.size) travelled = 0;
  pointers.set(event.pointerId, { x: event.x, y: event.y });
});
addEventListener("pointermove", (event) => {
  const before = pointers.get(event.pointerId);
  if (!before) return;
  const other = [...pointers.values()].find((pointer) => pointer !== before);
  const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
  if (other) zoom(distance(event, other) / (distance(before, other) || 1), other);
  else pan(before.x - event.x, before.y - event.y);
  travelled += distance(before, event);
  pointers.set(event.pointerId, { x: event.x, y: event.y });
});
for (const type of ["pointerup", "pointercancel"]) {
  addEventListener(type, (event) => pointers.delete(event.pointerId));
}
stage.addEventListener("click", (event) => {
  const figure = event.target.closest("g[id]");
  if (figure && travelled < LONGEST_CLICK) pick(figure);
});
stage.addEventListener("wheel", (event) => {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
  zoom(Math.exp(-pixels / (event.ctrlKey ? 100 : 400)), event);
}, { passive: false });

// Keys and buttons.

const keys = {
  ArrowLeft: () => pan(-80, 0),
  ArrowRight: () => pan(80, 0),
  ArrowUp: () => pan(0, -80),
  ArrowDown: () => pan(0, 80),
  "+": () => zoom(1.25),
  "=": () => zoom(1.25),
  "-": () => zoom(0.8),
  0: fit,
  t: switchTheme,
  "/": () => byId("search").select(),
  Escape: goBack,
  Backspace: goBack,
};

function actionOf({ key, target, shiftKey }) {
  if (target !== byId("search")) {
    if (target.matches("g") && (key === "Enter" || key === " ")) return () => pick(target);
    // In a panel, the arrow keys scroll.
    return key.startsWith("Arrow") && target.closest("aside") ? null : keys[key];
  }
  if (key === "Enter") return () => choose(chosen + (shiftKey ? -1 : 1));
  if (key === "Escape") return () => stage.focus();
}

addEventListener("keydown", (event) => {
  const action = !(event.ctrlKey || event.metaKey || event.altKey || event.isComposing) && actionOf(event);
  if (!action) return;
  event.preventDefault();
  action();
});
stage.addEventListener("focusin", ({ target }) => {
  if (target.matches("g:focus-visible")) reveal(target, view.scale);
});
addEventListener("hashchange", () => {
  if (boxInAddress() !== current) open(boxInAddress());
});
new ResizeObserver(show).observe(stage);
byId("search").oninput = search;
byId("back").onclick = goBack;
byId("zoom-in").onclick = keys["+"];
byId("zoom-out").onclick = keys["-"];
byId("fit").onclick = fit;
byId("theme").onclick = switchTheme;
