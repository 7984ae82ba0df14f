// The names on a map. One that would cover another waits for a closer look.

// A set of marks gets its names once no more than so many are in sight.
const MOST_NAMES = { square: 40, triangle: 40, dot: 60, hollow: 12 };
const LABEL = { line: 13, widest: 170, gap: 8, mostIds: 3 };

function wrapped(pen, text) {
  const lines = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && pen.measureText(longer).width <= LABEL.widest) lines[lines.length - 1] = longer; else lines.push(word);
  }
  return lines;
}

// Tries each corner of the place, and takes the first where the name is whole and covers no other.
function paintName(pen, view, taken, { place, name, strong }) {
  Object.assign(pen, { font: `${strong ? 600 : 400} 12px system-ui, sans-serif`, textBaseline: "top", strokeStyle: "white", lineWidth: 3, fillStyle: strong ? "#1c2229" : "#454e58" });
  const lines = wrapped(pen, name), width = Math.max(...lines.map(line => pen.measureText(line).width)), height = LABEL.line * lines.length;
  const [x, y, { gap }] = [view.x(place), view.y(place), LABEL];
  const lefts = [x + gap, x - gap - width, Math.min(Math.max(x - width / 2, view.sight.min.x), view.sight.max.x - width)];
  const boxes = lefts.flatMap(left => [y - height - gap / 2, y + gap / 2].map(top => L.bounds([left, top], [left + width, top + height])));
  const box = boxes.find(each => view.sight.contains(each) && !taken.some(other => other.overlaps(each)));
  if (!box) return;
  taken.push(box);
  lines.forEach((line, at) => {
    pen.strokeText(line, box.min.x, box.min.y + LABEL.line * at);
    pen.fillText(line, box.min.x, box.min.y + LABEL.line * at);
  });
  return name;
}

// Marks of a set that share a place share a label.
function labelsOf(view, marks) {
  const inSight = visible(view, marks.places, view.sight), names = new Map();
  if (marks.ringed || inSight.length > MOST_NAMES[marks.style]) return [];
  for (const at of inSight) {
    const name = marks.names[at] ?? idOf(textOf(marks, at)), place = marks.places[at];
    if (name) names.set(place, [...names.get(place) ?? [], name]);
  }
  return [...names].map(([place, each]) => ({ place, name: listed(each, LABEL.mostIds), strong: marks.names.length > 0 && marks.style !== "hollow" }));
}

const listed = (texts, most) => texts.slice(0, most).join(", ") + (texts.length > most ? ` and ${figure(texts.length - most)} more` : "");

// What was searched for comes first, and then the strong names. Returns those that found room.
function paintNames(pen, view, sets, found) {
  const others = sets.flatMap(marks => labelsOf(view, marks)).filter(label => !found.some(({ place, name }) => place === label.place && name === label.name));
  const labels = [...found.map(each => ({ ...each, strong: true })), ...others.sort((a, b) => b.strong - a.strong)], taken = [];
  return labels.map(label => paintName(pen, view, taken, label)).filter(Boolean);
}
