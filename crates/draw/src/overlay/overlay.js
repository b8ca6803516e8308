// The views. All have the same figures in the same places, so a figure keeps its element, and with
// it the focus and its marks, and only what is in it is exchanged.

const viewButtons = [...byId("views").children];
let viewName = byId("views").querySelector("[aria-pressed=true]").dataset.view;
const views = { [viewName]: [svg.cloneNode(true), byId("legend").firstElementChild] };
for (const { dataset } of viewButtons) views[dataset.view] ??= [...byId(`view-${dataset.view}`).content.children];
const arrowLayers = (picture) => [...picture.querySelectorAll(":scope > :is(marker, g[marker-end]):not(.own)")];

/** Presses one button of a group. */
function press(button) {
  for (const other of button.parentElement.children) other.setAttribute("aria-pressed", other === button);
}

function switchView(button) {
  viewName = button.dataset.view;
  const [picture, legend] = views[viewName];
  picture.querySelectorAll("g[id]").forEach((source, i) => figures[i].replaceChildren(...source.cloneNode(true).childNodes));
  for (const layer of arrowLayers(svg)) layer.remove();
  figures.at(-1).after(...arrowLayers(picture).map((layer) => layer.cloneNode(true)));
  hideArrowsOutside();
  byId("legend").replaceChildren(legend);
  press(button);
  arrangeFigures();
  announce("changed");
}

// The legends differ in height. With room for the highest, the picture stays where it is.
byId("legend").style.minHeight = `${Math.max(...Object.values(views).map(([, legend]) => legend.height.baseVal.value))}px`;

// The panel: the figures of the picked node, or else of the open sub-model.

const rootId = document.querySelector("template[data-root]").id.replace("about-", "");
let selected = null;

function showTab(name) {
  byId("panel").hidden = false;
  byId("toggle-panel").setAttribute("aria-pressed", true);
  press(byId("tabs").querySelector(`[data-tab=${name}]`));
  for (const tab of ["figures", "variants"]) byId(tab).hidden = tab !== name;
}

function togglePanel() {
  byId("panel").hidden = !byId("panel").hidden;
  byId("toggle-panel").setAttribute("aria-pressed", !byId("panel").hidden);
}

/** Shows the figures of a leaf, or with `null` those of the open sub-model. */
function select(leaf) {
  selected?.classList.remove("selected");
  selected = leaf;
  selected?.classList.add("selected");
  const pane = byId("figures");
  const hadFocus = pane.contains(document.activeElement);
  pane.replaceChildren(byId(`about-${(leaf ?? current)?.id ?? rootId}`).content.cloneNode(true));
  if (leaf || current) {
    const up = document.createElement("button");
    up.className = "up";
    const above = leaf ? current : parentOf(current);
    up.textContent = `← ${above && above !== outermost ? nameOf(above) : "The whole model"}`;
    up.onclick = () => (leaf ? select(null) : goBack());
    pane.prepend(up);
  }
  pane.scrollTop = 0;
  arrangeFigures();
  if (hadFocus) pane.focus();
}

function arrangeFigures() {
  for (const section of byId("figures").querySelectorAll("section")) {
    const { only, view } = section.dataset;
    section.hidden = only !== undefined && only !== viewName;
    section.style.order = only || view === viewName ? 0 : 1;
  }
}

stage.addEventListener("opened", () => {
  for (const figure of svg.querySelectorAll("[role=img]")) figure.setAttribute("role", "button");
  select(null);
});
stage.addEventListener("picked", (event) => {
  const figure = event.detail;
  const isLeaf = figure.matches(".activity, .silent");
  if (isLeaf) event.preventDefault();
  // A reader who follows a variant into a sub-model keeps its moves in sight.
  if (isLeaf || !litVariant) showTab("figures");
  select(isLeaf ? figure : null);
});
byId("figures").addEventListener("click", ({ target }) => {
  const figure = byId(target.closest("[data-node]")?.dataset.node ?? "");
  if (!figure) return;
  if (isBox(figure)) return enter(figure);
  goTo(figure);
  select(figure);
});

viewButtons.forEach((button, i) => {
  keys[i + 1] = button.onclick = () => switchView(button);
});
for (const button of byId("tabs").children) {
  const { tab } = button.dataset;
  button.onclick = () => showTab(tab);
  keys[tab[0]] = () => {
    showTab(tab);
    (byId(tab).querySelector("li > [aria-expanded]") ?? byId(tab)).focus();
  };
}
keys.p = byId("toggle-panel").onclick = togglePanel;
// Esc undoes the latest kind of choice first.
keys.Escape = () => {
  if (selected) select(null);
  else if (current) goBack();
  else light(null);
};

