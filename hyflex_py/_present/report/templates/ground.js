// The coasts and borders under a map of the globe, and the domain's own background over them.

const LAND = "#f6f4ee", SEA = "#d7e7f0";
// Closer than this, the outlines are so coarse that they would put towns in the sea. Beside a
// background's fine lines, that shows sooner.
const LAST_OUTLINED_ZOOM = atlas.background.length ? 9 : 12;
// The widths are in pixels, by a line's group.
const BACKGROUND_COLOUR = "#d3cfc4", BACKGROUND_WIDTHS = [3.5, 2, 1];

function readOutlines() {
  const world = JSON.parse(byId("outlines").textContent);
  const rings = topojson.feature(world, world.objects.countries).features
    .flatMap(({ geometry }) => geometry.coordinates.flat(geometry.type === "Polygon" ? 0 : 1));
  return rings.map(ring => {
    let lon = ring[0][0];
    const points = project(ring.flatMap(([to, lat]) => [lon += shortStep(to - lon, 360), lat]));
    const [xs, ys] = [0, 1].map(axis => extent(points.filter((_, at) => at % 2 === axis)));
    return { points, xs, ys };
  // Antarctica's rings go round the pole, and do not close on this map.
  }).filter(({ xs }) => xs[1] - xs[0] < 0.99 * WORLD);
}

const outlines = readOutlines();
const background = atlas.background.map(([group, pairs]) => ({ rank: Math.min(Math.max(group, 0), BACKGROUND_WIDTHS.length - 1), points: project(pairs) }));

function paintGround(pen, view) {
  paintOutlines(pen, view);
  paintBackground(pen, view);
}

function paintBackground(pen, { scale, shift }) {
  Object.assign(pen, { strokeStyle: BACKGROUND_COLOUR, lineCap: "round" });
  BACKGROUND_WIDTHS.forEach((width, rank) => {
    pen.lineWidth = width;
    pen.beginPath();
    for (const { points } of background.filter(line => line.rank === rank)) {
      pen.moveTo(scale * points[0] - shift.x, scale * points[1] - shift.y);
      for (let at = 2; at < points.length; at += 2) pen.lineTo(scale * points[at] - shift.x, scale * points[at + 1] - shift.y);
    }
    pen.stroke();
  });
}

function paintOutlines(pen, { scale, shift, zoom, width, height }) {
  pen.fillStyle = zoom > LAST_OUTLINED_ZOOM ? LAND : SEA;
  pen.fillRect(0, 0, width, height);
  if (zoom > LAST_OUTLINED_ZOOM) return;
  Object.assign(pen, { fillStyle: LAND, strokeStyle: "#a9a79f", lineWidth: 1 });
  for (const { points, xs, ys } of outlines) {
    if (scale * ys[1] < shift.y || scale * ys[0] > shift.y + height) continue;
    const first = Math.ceil((shift.x / scale - xs[1]) / WORLD), last = ((shift.x + width) / scale - xs[0]) / WORLD;
    for (let turn = first; turn <= last; turn++) {
      pen.beginPath();
      for (let at = 0; at < points.length; at += 2) {
        pen.lineTo(scale * (points[at] + turn * WORLD) - shift.x, scale * points[at + 1] - shift.y);
      }
      pen.fill();
      pen.stroke();
    }
  }
}
