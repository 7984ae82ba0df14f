// The coasts and borders under a map of the globe.

const LAND = "#f6f4ee", SEA = "#d7e7f0";
// Closer than this, the outlines are so coarse that they would put towns in the sea.
const LAST_OUTLINED_ZOOM = 12;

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

function paintGround(pen, { scale, shift, zoom, width, height }) {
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
