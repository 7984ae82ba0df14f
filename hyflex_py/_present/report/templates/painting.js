// Paints a map on a canvas: an element for each of 100,000 marks would stall the page.
// All is projected once, to pixels at zoom 0, and a `view` scales and shifts those.

const crs = atlas.geographic ? L.CRS.EPSG3857 : L.CRS.Simple;
const WORLD = 256, FAINT = "#9aa1a9", FOUND_COLOUR = "#d55e00";
const FEW_MARKS = 40, MOST_ARROWS = 150;
// Beside a line that is lit, the others are this opaque.
const UNLIT = 0.25;

function project(pairs) {
  const pixels = new Float64Array(pairs.length);
  for (let at = 0; at < pairs.length; at += 2) {
    const { x, y } = crs.latLngToPoint(L.latLng(pairs[at + 1], pairs[at]), 0);
    pixels[at] = x;
    pixels[at + 1] = y;
  }
  return pixels;
}

const pixels = project(atlas.places);

// A canvas has a `margin` around the map, as a share of its size. `sight` is the part that is seen.
function viewOf(map, margin = 0) {
  const size = map.getSize(), pad = size.multiplyBy(margin).round();
  const corner = map.containerPointToLayerPoint([-pad.x, -pad.y]), shift = corner.add(map.getPixelOrigin());
  const scale = 2 ** map.getZoom();
  return {
    corner, scale, shift, zoom: map.getZoom(), width: size.x + 2 * pad.x, height: size.y + 2 * pad.y,
    sight: L.bounds(pad, pad.add(size)),
    x: place => scale * pixels[2 * place] - shift.x,
    y: place => scale * pixels[2 * place + 1] - shift.y,
  };
}

// Returns the function that paints it again.
function addCanvas(map, zIndex, paint) {
  const pane = map.createPane(`painted${zIndex}`), canvas = add(pane, "canvas");
  pane.style.zIndex = zIndex;
  return () => {
    const view = viewOf(map, 0.25), sharp = isPrinting() ? 3 : devicePixelRatio;
    L.DomUtil.setPosition(canvas, view.corner);
    Object.assign(canvas, { width: sharp * view.width, height: sharp * view.height });
    Object.assign(canvas.style, { width: `${view.width}px`, height: `${view.height}px` });
    const pen = canvas.getContext("2d");
    pen.scale(sharp, sharp);
    pen.lineJoin = "round";
    paint(pen, view);
  };
}

// Each step takes the short way round the globe.
const shortStep = (step, turn) => atlas.geographic ? step - turn * Math.round(step / turn) : step;

// The legs of a line, on the screen. One that wraps round the globe shows at both its ends.
function forLegs(line, view, visit) {
  for (let at = 1; at < line.length; at++) {
    const [x, y, toX, toY] = [view.x(line[at - 1]), view.y(line[at - 1]), view.x(line[at]), view.y(line[at])];
    const step = shortStep(toX - x, WORLD * view.scale);
    if (Math.max(y, toY) < 0 || Math.min(y, toY) > view.height) continue;
    if (step !== toX - x) visit(toX - step, y, toX, toY);
    if (Math.max(x, x + step) >= 0 && Math.min(x, x + step) <= view.width) visit(x, y, x + step, toY);
  }
}

function paintLines(pen, view, lines, colourOf, width, opacity = 1) {
  // Hairlines are many times quicker to paint, so a thinner line is a paler hairline.
  const hair = 1 / pen.getTransform().a;
  Object.assign(pen, { lineWidth: width < 1 ? hair : width, globalAlpha: opacity * (width < 1 ? Math.min(0.4 + width, 1) : 1) });
  lines.forEach((line, at) => {
    let endX, endY;
    pen.beginPath();
    forLegs(line, view, (x, y, toX, toY) => {
      if (x !== endX || y !== endY) pen.moveTo(x, y);
      pen.lineTo(endX = toX, endY = toY);
    });
    if (endX === undefined) return;
    pen.strokeStyle = colourOf(at);
    pen.stroke();
  });
  pen.globalAlpha = 1;
}

// An arrow stands on a line's first step or, if the line winds between its stops, on the longest in
// its first half. It needs a step of at least so many pixels.
function arrowStep(drawing, at) {
  const line = drawing.lines[at], stops = drawing.stops[at].length;
  if (!stops || line.length <= stops) return { ends: line.slice(0, 2), least: 25 };
  const length = to => Math.hypot(...[0, 1].map(axis => pixels[2 * line[to] + axis] - pixels[2 * line[to - 1] + axis]));
  let best = 1;
  for (let to = 2; to <= line.length / 2; to++) if (length(to) > length(best)) best = to;
  return { ends: line.slice(best - 1, best + 1), least: 3 };
}

function paintArrows(pen, view, steps, colourOf, scale) {
  steps.forEach(({ ends, least }, at) => forLegs(ends, view, (x, y, toX, toY) => {
    if (Math.hypot(toX - x, toY - y) < least) return;
    pen.save();
    pen.translate(x + 0.65 * (toX - x), y + 0.65 * (toY - y));
    pen.rotate(Math.atan2(toY - y, toX - x));
    pen.scale(scale, scale);
    pen.fillStyle = colourOf(at);
    pen.fill(new Path2D("M4 0L-4 3.5V-3.5Z"));
    pen.restore();
  }));
}

// The positions of those places that lie within the bounds, which by default are the whole canvas.
function visible(view, places, { min, max } = L.bounds([0, 0], [view.width, view.height])) {
  return [...places.keys()].filter(at => {
    const x = view.x(places[at]), y = view.y(places[at]);
    return x >= min.x && x <= max.x && y >= min.y && y <= max.y;
  });
}

function paintMarks(pen, view, { style, places }, shown, size) {
  const few = shown.length <= FEW_MARKS, side = style === "dot" ? 2 * size : few ? 10 : 5;
  for (const at of shown) {
    const x = view.x(places[at]), y = view.y(places[at]);
    pen.fillStyle = { dot: "#333", square: "black", triangle: "black", hollow: "white" }[style];
    if (style === "triangle") {
      pen.fill(new Path2D(`M${x} ${y - 0.8 * side} l${0.7 * side} ${1.3 * side} h${-1.4 * side} z`));
      continue;
    }
    if (style === "dot" && size > 1.5) {
      pen.beginPath();
      pen.arc(x, y, size, 0, 2 * Math.PI);
      pen.fill();
    } else pen.fillRect(x - side / 2, y - side / 2, side, side);
    if (style === "dot") continue;
    Object.assign(pen, { strokeStyle: style === "hollow" ? "#666" : "white", lineWidth: 1 });
    pen.strokeRect(x - side / 2, y - side / 2, side, side);
  }
}

function paintRings(pen, view, { style, places }, shown, size) {
  Object.assign(pen, { strokeStyle: "black", lineWidth: size / 2 });
  for (const at of shown) {
    pen.beginPath();
    pen.arc(view.x(places[at]), view.y(places[at]), style === "dot" ? 2.6 * size : 11, 0, 2 * Math.PI);
    pen.stroke();
  }
}

function paintFound(pen, view, { place }) {
  Object.assign(pen, { strokeStyle: FOUND_COLOUR, lineWidth: 3 });
  pen.beginPath();
  pen.arc(view.x(place), view.y(place), 8, 0, 2 * Math.PI);
  pen.stroke();
}

// A scene is a `drawing` with its `colourOf` each line, another drawing `under` it, the positions of
// the lines that are `lit` and of one that is `pointed` at, and the marks that were `found`.
// Returns the names that it wrote.
function paintScene(pen, view, { drawing, colourOf, under, lit, pointed, found }) {
  const sets = drawing.sets, shown = sets.map(marks => visible(view, marks.places));
  const size = Math.min(2.5, Math.max(0.3, 70 / Math.sqrt(shown.flat().length)));
  const stressed = [...lit, pointed].filter(at => drawing.lines[at]), undirected = new Set(drawing.undirected);
  if (under) paintLines(pen, view, under.lines, () => size > 1.5 ? UNDER_COLOUR : FAINT, size > 1.5 ? 2 * size : size / 1.5);
  paintLines(pen, view, drawing.lines, colourOf, size / 1.5, lit.length ? UNLIT : 1);
  paintLines(pen, view, stressed.map(at => drawing.lines[at]), at => colourOf(stressed[at]), 3.5);
  const directed = (lit.length ? lit : [...drawing.lines.keys()]).filter(at => !undirected.has(at));
  if (directed.length <= MOST_ARROWS) paintArrows(pen, view, directed.map(at => arrowStep(drawing, at)), at => colourOf(directed[at]), lit.length ? 2 : 1);
  sets.forEach((marks, at) => paintMarks(pen, view, marks, shown[at], size));
  sets.forEach((marks, at) => marks.ringed && paintRings(pen, view, marks, shown[at], size));
  for (const each of found) paintFound(pen, view, each);
  return paintNames(pen, view, sets, found);
}
