"use strict";

const byId = (id) => document.getElementById(id);
const stage = byId("stage");
const svg = stage.querySelector("svg");
const figures = [...svg.querySelectorAll("g[id]")];
const arrows = [...svg.querySelectorAll("path[data-from], path[data-after]")];
const parentOf = (figure) => byId(figure.dataset.parent ?? "");
const isBox = (figure) => figure?.classList.contains("box") ?? false;
const nameOf = (figure) => figure.querySelector("title, text")?.textContent ?? "";

// The view: the point of the picture in the middle of the stage, and pixels for each unit.

const { width, height } = svg.viewBox.baseVal;
const whole = { x: 0, y: 0, width, height };
const view = { x: 0, y: 0, scale: 1 };

function show() {
  const [w, h] = [stage.clientWidth / view.scale, stage.clientHeight / view.scale];
  svg.setAttribute("viewBox", `${view.x - w / 2} ${view.y - h / 2} ${w} ${h}`);
}

function scaleToFit(area) {
  const room = (pixels) => Math.max(pixels - 48, 48);
  return Math.min(room(stage.clientWidth) / area.width, room(stage.clientHeight) / area.height, 1.6);
}

function centre(area, scale) {
  Object.assign(view, { x: area.x + area.width / 2, y: area.y + area.height / 2, scale });
  show();
}

function fit() {
  const area = current ? current.getBBox() : whole;
  centre(area, scaleToFit(area));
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
  view.scale = Math.min(Math.max(view.scale * factor, scaleToFit(whole) / 4), 8);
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
  for (const arrow of arrows) {
    const source = arrow.dataset.from ?? arrow.dataset.after;
    arrow.classList.toggle("outside", !inside.has(source) || source === box?.id);
  }
  byId("back").disabled = !box;
  showTrail();
  fit();
  if (document.activeElement !== byId("search")) {
    (left?.hasAttribute("tabindex") ? left : stage).focus({ preventScroll: true });
  }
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
  if (figure.classList.contains("outside")) enter(null);
  reveal(figure, Math.max(view.scale, 0.9));
}

/** Moves the view only if the figure is out of sight, or the scale is to change. */
function reveal(figure, scale) {
  const [a, b] = [figure.getBoundingClientRect(), stage.getBoundingClientRect()];
  const inSight = a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
  if (!inSight || scale !== view.scale) centre(figure.getBBox(), scale);
}

function switchTheme() {
  const dark = byId("dark");
  dark.media = matchMedia(dark.media).matches ? "not all" : "all";
}

// Mouse and touch: one pointer pans, two pinch, and a press that hardly moves is a click.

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
  if (figure && travelled < 5) enter(isBox(figure) ? figure : parentOf(figure));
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
    return isBox(target) && (key === "Enter" || key === " ") ? () => enter(target) : keys[key];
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
addEventListener("resize", show);
byId("search").oninput = search;
byId("back").onclick = goBack;
byId("zoom-in").onclick = keys["+"];
byId("zoom-out").onclick = keys["-"];
byId("fit").onclick = fit;
byId("theme").onclick = switchTheme;

open(boxInAddress());
