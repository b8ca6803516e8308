// The variants: their list, the moves of the one that is picked, and its path on the model.

const variantList = byId("variants").querySelector("ol");
const KINDS = { "=": "matched", "-": "skipped", "+": "inserted" };
const SIGNS = { matched: "", skipped: "−", inserted: "+" };
/** A variant's entry names this many of its steps. */
const MOST_IN_PREVIEW = 30;
let litVariant = null;

const wordsOf = (text) => text.split(" ").filter(Boolean);

function element(tag, className, ...content) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...content);
  return made;
}

function svgElement(tag, attributes, ...content) {
  const made = document.createElementNS(svg.namespaceURI, tag);
  for (const name in attributes) made.setAttribute(name, attributes[name]);
  made.append(...content);
  return made;
}

/** A move's figure is null only where the root has none. */
function movesOf(variant) {
  return wordsOf(variant.dataset.moves).map((word, i) => {
    const [node, label] = word.slice(1).split(":");
    const figure = byId(`n${node}`);
    const name = label ? byId("labels").content.getElementById(`label${label}`).textContent : nameOf(figure);
    return { number: i + 1, kind: KINDS[word[0]], figure, name };
  });
}

/** The trace of a variant that fits, and the deviations of one that does not. */
function preview(variant) {
  const moves = movesOf(variant);
  const deviations = moves.filter(({ kind }) => kind !== "matched");
  const events = moves.filter(({ kind }) => kind !== "skipped");
  const line = (moves, spell, joint) => moves.slice(0, MOST_IN_PREVIEW).map(spell).join(joint);
  const lines = [element("small", "", line(events, ({ name }) => name, " › ") || "no events")];
  if (deviations.length) lines.push(element("small", "deviations", line(deviations, ({ kind, name }) => SIGNS[kind] + name, ", ")));
  return lines;
}

function listMoves(variant) {
  return element("ol", "moves", ...movesOf(variant).map(({ number, kind, figure, name }) => {
    const button = element("button", kind, element("b", "", number), element("span", "", name));
    if (kind !== "matched") button.append(element("em", "", `${SIGNS[kind]} ${kind}`));
    if (figure) button.onclick = button.onfocus = () => (goTo(figure), select(isBox(figure) ? null : figure));
    return element("li", "", button);
  }));
}

function light(variant) {
  for (const [entry, isLit] of [[litVariant, false], [variant, true]]) {
    if (!entry) continue;
    const [button, details] = entry.children;
    button.setAttribute("aria-expanded", isLit);
    details.hidden = !isLit;
    details.querySelector(".moves")?.remove();
    if (isLit) details.append(listMoves(entry));
  }
  litVariant = variant;
  byId("lit").hidden = !variant;
  byId("lit").firstElementChild.textContent = variant ? `Variant ${variant.dataset.rank} is lit. The figures are the whole log’s.` : "";
  showPath();
}

function showPath() {
  stage.classList.toggle("tracing", litVariant !== null);
  for (const lit of svg.querySelectorAll(".lit")) lit.classList.remove("lit");
  stepLayer.replaceChildren();
  if (!litVariant) return;
  const nodes = new Set(wordsOf(litVariant.dataset.nodes).map((node) => `n${node}`));
  const edges = new Set(wordsOf(litVariant.dataset.edges).map((edge) => edge.replace(/\d+/g, "n$&")));
  for (const id of nodes) byId(id)?.classList.add("lit");
  for (const arrow of arrows()) {
    // A second arrowhead comes right before its line.
    const { from, to } = (arrow.dataset.after ? arrow.nextElementSibling : arrow).dataset;
    const box = parentOf(byId(from));
    let isLit = !box || nodes.has(box.id);
    if (box?.matches(".choice-graph")) isLit = edges.has(`${from}-${to}`);
    if (box?.matches(".net")) isLit = nodes.has(from) || nodes.has(to);
    if (!isLit) continue;
    arrow.classList.add("lit");
    for (const end of [byId(from), byId(to)]) if (end.matches(".start, .end, .place")) end.classList.add("lit");
  }
  numberSteps();
}

/** Puts the numbers of its moves on each activity, a pill for each kind of move. */
function numberSteps() {
  const pills = new Map();
  for (const { number, kind, figure } of movesOf(litVariant)) {
    if (!figure?.matches(".activity:not(.outside)")) continue;
    if (!pills.has(figure)) pills.set(figure, { matched: [], skipped: [], inserted: [] });
    pills.get(figure)[kind].push(number);
  }
  for (const [figure, kinds] of pills) {
    const body = figure.querySelector("rect");
    let x = body.x.baseVal.value - 4;
    const y = body.y.baseVal.value - 10;
    for (const [kind, numbers] of Object.entries(kinds)) {
      if (!numbers.length) continue;
      const listed = numbers.length > 2 ? `${numbers[0]}…${numbers.at(-1)}` : numbers.join(",");
      const words = SIGNS[kind] + listed;
      const width = Math.max(16, 6.5 * words.length + 8 + (numbers.length > 2 ? 4 : 0));
      stepLayer.append(svgElement("g", { class: kind },
        svgElement("rect", { x, y, width, height: 16, rx: kind === "matched" ? 8 : 2 }),
        svgElement("text", { x: x + width / 2, y: y + 12 }, words)));
      x += width + 2;
    }
  }
}

function sortVariants(button) {
  const { order } = button.dataset;
  const before = (a, b) => b.dataset[order] - a.dataset[order] || a.dataset.rank - b.dataset.rank;
  variantList.append(...[...variantList.children].sort(before));
  press(button);
}

const stepLayer = svgElement("g", { class: "own steps" });
svg.append(stepLayer, svgElement("marker",
  { id: "lit-head", class: "own", markerUnits: "userSpaceOnUse", markerWidth: 10, markerHeight: 10, refX: 6, refY: 5, orient: "auto" },
  svgElement("path", { d: "M0 .6 10 5 0 9.4z" })));

for (const variant of variantList.children) {
  const button = variant.firstElementChild;
  button.append(...preview(variant));
  button.onclick = () => {
    light(variant === litVariant ? null : variant);
    button.scrollIntoView({ block: "nearest" });
  };
}
for (const button of byId("orders").children) button.onclick = () => sortVariants(button);
byId("lit").lastElementChild.onclick = () => light(null);
stage.addEventListener("changed", showPath);

// Up and Down go from variant to variant, or from move to move.
variantList.addEventListener("keydown", (event) => {
  const way = { ArrowUp: "previousElementSibling", ArrowDown: "nextElementSibling" }[event.key];
  if (!way) return;
  event.preventDefault();
  event.target.closest("li")[way]?.firstElementChild.focus();
});
