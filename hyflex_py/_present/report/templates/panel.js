// One map: its canvases, its scale, its gestures and what it says under the pointer.

// In pixels: how near the pointer must be, and how far from it the tip stands.
const REACH = { mouse: 9, touch: 18 }, TIP_GAP = 12;
const MOST_TIP_LINES = 6;

// Leaflet takes a credit as markup.
const asMarkup = text => add(document.createElement("div"), "span", {}, text).innerHTML;

function addScale(map) {
  // On a narrow map, the credits take the whole lower edge.
  if (atlas.geographic) return L.control.scale({ imperial: false, position: "topright" }).addTo(map);
  const box = L.DomUtil.create("div", "leaflet-control-scale"), bar = add(box, "div", { class: "leaflet-control-scale-line" });
  Object.assign(L.control({ position: "bottomleft" }), { onAdd: () => box }).addTo(map);
  map.on("moveend", () => {
    const scale = 2 ** map.getZoom(), length = roundUp(60 / scale);
    bar.style.width = `${length * scale}px`;
    bar.textContent = `${figure(length)} ${atlas.unit}`;
  });
}

// The wheel and one finger scroll the page. The map takes the wheel with Ctrl, and two fingers.
function leaveScrollingToPage(map) {
  const parent = map.getContainer().parentElement;
  parent.addEventListener("wheel", event => event.ctrlKey || event.metaKey || event.stopPropagation(), { capture: true, passive: true });
  parent.addEventListener("pointerdown", ({ pointerType }) => pointerType === "touch" ? map.dragging.disable() : map.dragging.enable(), true);
}

// The label and the text of each mark at that place. A later set says more of a mark than an earlier one.
function marksAt(drawing, place) {
  const labels = new Map();
  for (const marks of drawing.sets) marks.places.forEach((each, at) => each === place && labels.set(textOf(marks, at), marks.label));
  return [...labels].map(([text, label]) => ({ label, text }));
}

// What lies under the pointer: the `marks` of the nearest place, else the position of a `line`.
function pointedAt(map, drawing, pointer, reach) {
  const view = viewOf(map);
  let nearest = reach, place = null, line = null;
  for (const { places } of drawing.sets) for (const each of places) {
    const away = Math.hypot(view.x(each) - pointer.x, view.y(each) - pointer.y);
    if (away < nearest) [nearest, place] = [away, each];
  }
  if (place !== null) return { marks: marksAt(drawing, place), line };
  drawing.lines.forEach((places, at) => forLegs(places, view, (x, y, toX, toY) => {
    if (Math.min(x, toX) > pointer.x + reach || Math.max(x, toX) < pointer.x - reach) return;
    const away = 2 * L.LineUtil.pointToSegmentDistance(pointer, L.point(x, y), L.point(toX, toY));
    if (away < nearest) [nearest, line] = [away, at];
  }));
  return { marks: [], line };
}

// The tip stays within the map, so that no edge cuts it off.
function showTip(tip, lines, { x, y }) {
  const more = lines.length > MOST_TIP_LINES ? [`and ${figure(lines.length - MOST_TIP_LINES)} more`] : [];
  say(tip, [...lines.slice(0, MOST_TIP_LINES), ...more].join("\n"));
  const { clientWidth, clientHeight } = tip.parentElement;
  const top = y + TIP_GAP + tip.offsetHeight > clientHeight ? y - TIP_GAP - tip.offsetHeight : y + TIP_GAP;
  tip.style.translate = `${Math.max(Math.min(x + TIP_GAP, clientWidth - tip.offsetWidth), 0)}px ${Math.max(top, 0)}px`;
}

function listenToPointer(panel) {
  const { map } = panel, tip = add(map.getContainer(), "div", { class: "tip", hidden: "" });
  map.on("mousemove click", ({ type, containerPoint, originalEvent }) => {
    if (originalEvent.buttons) return;
    const { drawing } = panel.scene, { marks, line } = pointedAt(map, drawing, containerPoint, REACH[originalEvent.pointerType] ?? REACH.mouse);
    showTip(tip, line === null ? marks.map(({ label, text }) => `${label} ${text}`) : [lineName(drawing, line)], containerPoint);
    if (type === "click") map.fire("pick", { marks, line });
  });
  map.on("dragstart zoomstart", () => say(tip, ""));
  // After a tap, a browser may tell of a mouse that leaves. That tip stays until the next touch.
  let tapped = false;
  map.on("mouseout", () => tapped || say(tip, ""));
  addEventListener("pointerdown", ({ pointerType }) => {
    tapped = pointerType === "touch";
    say(tip, "");
  }, true);
}

// A panel's map fires "pick" at a click, with what was `pointedAt`. `names` are those last painted.
function makePanel(element) {
  const zooms = atlas.geographic ? { minZoom: 0, maxZoom: 18 } : { minZoom: -60, maxZoom: 60 };
  const map = L.map(element, { crs, ...zooms, zoomSnap: 0, zoomAnimation: false, fadeAnimation: false, trackResize: false, attributionControl: atlas.geographic });
  const panel = { map, scene: null, names: [], shown: () => panel.scene && element.offsetWidth > 0 };
  const painters = [addCanvas(map, 400, (pen, view) => { panel.names = paintScene(pen, view, panel.scene); })];
  if (atlas.geographic) {
    painters.push(addCanvas(map, 100, paintGround));
    map.attributionControl.setPrefix("Leaflet").addAttribution("Natural Earth");
    if (atlas.credit) map.attributionControl.addAttribution(asMarkup(atlas.credit));
  }
  panel.paint = () => panel.shown() && painters.forEach(paint => paint());
  addScale(map);
  leaveScrollingToPage(map);
  listenToPointer(panel);
  return panel;
}
