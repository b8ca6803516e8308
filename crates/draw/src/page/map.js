// The map: a small copy of the open sub-model, with a frame around the part that is in sight.

const map = byId("map");
const mapCanvas = map.querySelector("canvas");
const mapFrame = map.querySelector("div");
/** The largest size of the map, as a share of the stage and in pixels. */
const MAP_SHARE = 0.28;
const MAP_SIZE = { width: 260, height: 150 };
/** The map of a larger model leaves out what is smaller than a pixel or two. */
const MOST_ON_MAP = 3000;
/** The map's pixels for each unit of the picture, or null until it is drawn again. */
let mapScale = null;

function drawMap() {
  const room = (side, pixels) => Math.min(MAP_SIZE[side], pixels * MAP_SHARE) / area[side];
  mapScale = Math.min(room("width", stage.clientWidth), room("height", stage.clientHeight));
  for (const side of ["width", "height"]) {
    mapCanvas.style[side] = `${area[side] * mapScale}px`;
    mapCanvas[side] = Math.ceil(area[side] * mapScale * devicePixelRatio);
  }
  const pen = mapCanvas.getContext("2d");
  pen.scale(mapScale * devicePixelRatio, mapScale * devicePixelRatio);
  pen.translate(-area.x, -area.y);
  pen.lineWidth = 0.5 / mapScale;
  const shapes = svg.querySelectorAll("g:is(.box, .activity):not(.outside) > rect:is(:first-of-type, .tag)");
  for (const shape of shapes) {
    const sides = ["x", "y", "width", "height"].map((name) => shape[name].baseVal.value);
    if (shapes.length > MOST_ON_MAP && sides[2] * mapScale < 2) continue;
    const { fill, stroke } = getComputedStyle(shape);
    Object.assign(pen, { fillStyle: fill, strokeStyle: stroke });
    pen.fillRect(...sides);
    pen.strokeRect(...sides);
  }
}

function showMap() {
  const { x, y, width, height } = svg.viewBox.baseVal;
  map.hidden = x <= area.x && y <= area.y && x + width >= area.x + area.width && y + height >= area.y + area.height;
  if (map.hidden) return;
  if (mapScale === null) drawMap();
  const frame = { left: x - area.x, top: y - area.y, width, height };
  for (const side in frame) mapFrame.style[side] = `${frame[side] * mapScale}px`;
}

function redrawMap() {
  mapScale = null;
  showMap();
}

function followPointer(event) {
  if (!map.hasPointerCapture(event.pointerId)) return;
  const corner = mapCanvas.getBoundingClientRect();
  view.x = area.x + (event.x - corner.x) / mapScale;
  view.y = area.y + (event.y - corner.y) / mapScale;
  show();
}

map.addEventListener("pointerdown", (event) => {
  event.stopPropagation();
  map.setPointerCapture(event.pointerId);
  followPointer(event);
});
map.addEventListener("pointermove", followPointer);
stage.addEventListener("moved", showMap);
stage.addEventListener("changed", redrawMap);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redrawMap);
