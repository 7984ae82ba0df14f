// The maps of the chosen solution and of the baseline. Both show one view.

// A view is a latitude, a longitude, and the zoom at which a map with this shorter side shows it.
// So a link shows the same area on a desk, a phone and paper. Without one, the maps show all.
const VIEW_SIDE = 512;
const MAP_PADDING = { paddingTopLeft: [50, 24], paddingBottomRight: [24, 24] };
// A view around some places leaves this much more room, and is at least this share of the whole.
const VIEW_ROOM = 1.3, CLOSEST_VIEW = 1 / 2000;

const panels = ["map", "baseline-map"].map(byId).filter(Boolean).map(makePanel);
const compare = byId("compare");
let placing = false;

function boundsOf(pairs) {
  const [xs, ys] = [0, 1].map(axis => extent(pairs.filter((_, at) => at % 2 === axis)));
  if (!pairs.length) return L.latLngBounds([0, 0], [1, 1]);
  const least = xs[1] > xs[0] || ys[1] > ys[0] ? 0 : 0.01;
  return L.latLngBounds([ys[0] - least, xs[0] - least], [ys[1] + least, xs[1] + least]);
}

const whole = boundsOf(atlas.places);
const zoomOffset = map => Math.log2(Math.min(map.getSize().x, map.getSize().y) / VIEW_SIDE);

// With the digits that a tenth of a pixel needs.
function asView({ lat, lng }, zoom) {
  const decimals = Math.min(Math.max(Math.ceil(zoom * Math.log10(2)) + 1, 0), 20);
  return [+lat.toFixed(decimals), +lng.toFixed(decimals), +zoom.toFixed(3)];
}

function viewAround(places) {
  const [xs, ys] = [0, 1].map(axis => extent(places.map(place => pixels[2 * place + axis])));
  const wholeSide = crs.latLngToPoint(whole.getNorthEast(), 0).distanceTo(crs.latLngToPoint(whole.getSouthWest(), 0));
  const side = Math.max(VIEW_ROOM * Math.max(xs[1] - xs[0], ys[1] - ys[0]) || wholeSide / 4, CLOSEST_VIEW * wholeSide);
  return asView(crs.pointToLatLng(L.point(xs[0] + xs[1], ys[0] + ys[1]).divideBy(2), 0), Math.log2(VIEW_SIDE / side));
}

function readView(text) {
  const view = text.split("_").map(parseFloat);
  return view.length === 3 && view.every(Number.isFinite) ? view : undefined;
}

function placeMaps() {
  placing = true;
  for (const { map } of panels.filter(panel => panel.shown())) {
    map.invalidateSize({ pan: false });
    if (state.view) map.setView(state.view.slice(0, 2), state.view[2] + zoomOffset(map), { reset: true });
    else map.fitBounds(whole, { ...MAP_PADDING, reset: true });
  }
  placing = false;
  panels.forEach(panel => panel.paint());
}

// A row that was chosen is lit, and else the lines that call at what was found.
function sceneOf(drawing, row, under) {
  if (!drawing) return null;
  const found = search(state.find).found.map(each => ({ ...each, name: idOf(each.text) }));
  const called = callsAt(drawing, found.flatMap(each => marksLike(drawing, each))).map(({ line }) => line);
  return { drawing, under, colourOf: lineColours(drawing), lit: drawing.lines[row] ? [row] : called, found };
}

function showScenes() {
  const drawing = chosenDrawing();
  byId("atlas").hidden = !drawing;
  byId("map-caption").textContent = withFrameName(data.briefed ? chosenName() : "");
  say(byId("lit"), drawing?.lines[state.row] ? `Lit: ${lineName(drawing, state.row) || `row ${state.row + 1}`}` : "");
  panels[0].scene = sceneOf(drawing, state.row, state.compare === "under" && baselineDrawing());
  if (compare) {
    byId("baseline-map").parentElement.hidden = state.compare !== "beside" || !baselineDrawing();
    panels[1].scene = sceneOf(baselineDrawing(), null);
  }
  showLegend(panels.filter(panel => panel.shown()).map(panel => panel.scene));
}

function pointAtLine(line) {
  if (!panels[0].scene) return;
  panels[0].scene.pointed = line;
  panels[0].paint();
}

// A row of the details lights its line: for a while under the pointer, and for good at a click.
function linkRowsToLines() {
  const lines = chosenDrawing()?.lines;
  if (lines?.length !== chosenPicture().length) return;
  detailRows.forEach((element, row) => {
    element.classList.add("drawn");
    element.addEventListener("mouseenter", () => pointAtLine(row));
    element.addEventListener("mouseleave", () => pointAtLine(null));
    onActivate(element, () => {
      if (row === state.row) return choose({ row: null, view: null });
      choose({ row, find: "", view: lines[row].length ? viewAround(lines[row]) : null });
      byId("map").scrollIntoView({ block: "center" });
    });
  });
}

addChoice("view", null, { read: readView, write: view => view.join("_") });
if (compare) {
  addChoice("compare", "beside", oneOf([...compare.options].map(each => each.value)));
  bindControl("compare", compare);
}
for (const { map } of panels) {
  map.on("moveend", () => placing || choose({ view: asView(map.getCenter(), map.getZoom() - zoomOffset(map)) }, "view"));
  map.on("pick", ({ marks, line }) => {
    if (marks[0]?.text) choose({ find: idOf(marks[0].text), row: null });
    else if (map === panels[0].map) choose({ row: line, ...(line !== null && { find: "" }) });
  });
}
byId("show-all").addEventListener("click", () => choose({ view: null, row: null, find: "" }));

const SCENE_CHOICES = [...PICTURE_CHOICES, "row", "find", "colour", "compare"];
follow(PICTURE_CHOICES, linkRowsToLines);
follow(SCENE_CHOICES, showScenes);
follow([...SCENE_CHOICES, "view"], placeMaps);
onLayout(placeMaps);
