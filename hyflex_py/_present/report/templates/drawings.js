// The drawings as data. They share the atlas's places, sets of marks and words, by number.

const atlas = data.atlas;
const drawings = [...data.front, data.baseline].map(each => each.drawing).filter(Boolean);
const PARTS = " · ";

const chosenDrawing = () => chosenPicture().drawing;
const baselineDrawing = () => unpacked ? unpacked.baseline : data.baseline.drawing;

const textOf = (marks, at) => marks.notes[at] ?? marks.names[at] ?? "";
const idOf = text => text.split(PARTS, 1)[0];

// A stop counts through the points of all the drawing's marks. Returns its set, and its position there.
function markOf(drawing, stop) {
  for (const marks of drawing.sets) {
    if (stop < marks.places.length) return [marks, stop];
    stop -= marks.places.length;
  }
}

function placeOf(drawing, stop) {
  const [marks, at] = markOf(drawing, stop);
  return marks.places[at];
}

// A line that goes straight from stop to stop comes without its places.
function completeLines(drawing) {
  drawing.lines = drawing.lines.map((line, at) => line ?? drawing.stops[at].map(stop => placeOf(drawing, stop)));
}

for (const drawing of drawings) {
  const { tags, details } = drawing, spelled = words => words.map(at => atlas.words[at]);
  for (const tag in tags) tags[tag] = spelled(tags[tag]);
  for (const heading in details) details[heading] = details[heading].map(spelled);
  drawing.sets = drawing.marks.map(at => atlas.marks[at]);
  completeLines(drawing);
}

const hasStops = drawing => Boolean(drawing?.stops.some(stops => stops.length));
const hasTags = drawing => Object.keys(drawing.tags).length > 0;
const tagsOf = (drawing, line) => Object.entries(drawing.tags).map(([tag, words]) => [tag, words[line]]);
const lineName = (drawing, line) => tagsOf(drawing, line).filter(([, word]) => word).map(each => each.join(" ")).join(PARTS);

// What a line says of its stop at that position, as pairs of a heading and a text.
function detailsOf(drawing, line, at) {
  return Object.entries(drawing.details).map(([heading, lines]) => [heading, lines[line][at] ?? ""]);
}

function withoutEmptyColumns({ header, rows }) {
  const used = header.map((_, at) => rows.some(cells => cells[at])), kept = cells => cells.filter((_, at) => used[at]);
  return { header: kept(header), rows: rows.map(kept) };
}

// A line's stops, for `fillTable`.
function stopsTable(drawing, line) {
  const header = ["stop", "place", ...Object.keys(drawing.details)];
  const rows = drawing.stops[line].map((stop, at) => [at ? String(at) : "", textOf(...markOf(drawing, stop)), ...detailsOf(drawing, line, at).map(([, text]) => text)]);
  return withoutEmptyColumns({ header, rows });
}

// A drawing's marks with that text at that place: each one's label, place, and number as a stop.
function marksLike(drawing, { text, place: wanted }) {
  const found = [];
  let stop = 0;
  for (const marks of drawing.sets) marks.places.forEach((place, at) => {
    if (place === wanted && textOf(marks, at) === text) found.push({ label: marks.label, place, stop });
    stop++;
  });
  return found;
}

// The lines that call at those marks, and at which of their stops. One without stops calls at all that it passes.
// Lines without tags, such as a graph's edges, have nothing to tell.
function callsAt(drawing, marks) {
  if (!marks.length || !hasTags(drawing)) return [];
  return drawing.lines.flatMap((places, line) => {
    const [path, key] = drawing.stops[line]?.length ? [drawing.stops[line], "stop"] : [places, "place"];
    const at = path.findIndex(each => marks.some(mark => mark[key] === each));
    return at < 0 ? [] : [{ line, at }];
  });
}
