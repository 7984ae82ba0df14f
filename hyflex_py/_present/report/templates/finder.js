// Finding a mark by its id or its name, and telling which lines call there.

const MOST_MATCHES = 8, MOST_CARDS = 4, MOST_VALUES = 6;
const findBox = byId("find");
let searchable = null, lastSearch = { query: "", matches: [], found: [] };

// Case and accents do not count.
const folded = text => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function readTexts() {
  const texts = new Set(atlas.marks.flatMap(marks => marks.notes.length ? marks.notes : marks.names));
  return [...texts].map(text => [text, folded(text)]);
}

// `matches` hold all the query's words. `found` are those whose id it is, or else the only match.
function search(query) {
  if (query === lastSearch.query) return lastSearch;
  const wanted = folded(query).trim(), words = wanted.split(/\s+/);
  const hits = wanted ? (searchable ??= readTexts()).filter(([, plain]) => words.every(word => plain.includes(word))) : [];
  const tests = [([text]) => idOf(text) === query, ([, plain]) => idOf(plain) === wanted, () => hits.length === 1];
  const found = tests.map(test => hits.filter(test)).find(each => each.length) ?? [];
  return lastSearch = { query, matches: hits.map(([text]) => text), found: found.slice(0, MOST_CARDS).map(([text]) => text) };
}

const foundTexts = () => search(state.find).found;
const comparedDrawings = () => [[chosenName(), chosenDrawing()], [data.baseline.name, data.baseline.drawing]].filter(([, drawing]) => drawing);

// What a drawing says of the mark with that text, by heading.
function factsOf(drawing, text) {
  const marks = marksWith(drawing, text), calls = callsAt(drawing, marks);
  const facts = new Map([["shown as", new Set(marks.slice(-1).map(mark => mark.label))]]);
  for (const { line, at } of calls) {
    const own = at ? [["stop", String(at)], ...detailsOf(drawing, line, at)] : [];
    for (const [heading, value] of [...tagsOf(drawing, line), ...own]) if (value) facts.set(heading, (facts.get(heading) ?? new Set()).add(value));
  }
  return facts;
}

function addLinks(parent, lead, texts) {
  if (!texts.length) return;
  const line = add(parent, "p", { class: "links" }, lead);
  for (const text of texts.slice(0, MOST_MATCHES)) add(line, "button", { type: "button" }, text).addEventListener("click", () => find(idOf(text)));
  if (texts.length > MOST_MATCHES) line.append(`and ${figure(texts.length - MOST_MATCHES)} more`);
}

function addCard(parent, text) {
  const compared = comparedDrawings(), facts = compared.map(([, drawing]) => factsOf(drawing, text));
  const headings = new Set(facts.flatMap(each => [...each.keys()])), card = add(parent, "div", { class: "card" });
  const rows = [...headings].map(heading => [heading, ...facts.map(each => listed([...each.get(heading) ?? []], MOST_VALUES) || "–")]);
  add(card, "h3", {}, text);
  fillTable(add(card, "table"), { header: ["", ...compared.map(([name]) => name)], rows });
  const drawing = chosenDrawing(), neighbours = marksWith(drawing, text).slice(0, 1).flatMap(({ place }) => marksAt(drawing, place));
  addLinks(card, "At the same place:", neighbours.map(each => each.text).filter(each => each !== text));
}

function showFound() {
  const { matches, found } = search(state.find), box = byId("found"), hints = byId("matches");
  if (findBox.value !== state.find) findBox.value = state.find;
  box.replaceChildren();
  hints.replaceChildren();
  if (!chosenDrawing()) return;
  for (const text of found) addCard(box, text);
  if (state.find.trim() && !matches.length) add(hints, "p", {}, `Nothing on the map has “${state.find}” in its id or its name.`);
  addLinks(hints, found.length ? "Also:" : "Choose one:", matches.filter(text => !found.includes(text)));
}

// The maps go to what is found, with the lines that call there.
function find(query, gesture = null) {
  const places = search(query).found.flatMap(text => comparedDrawings().flatMap(([, drawing]) => {
    const marks = marksWith(drawing, text);
    return [...marks.map(mark => mark.place), ...callsAt(drawing, marks).flatMap(({ line }) => drawing.lines[line])];
  }));
  choose({ find: query, row: null, view: places.length ? viewAround(places) : null }, gesture);
}

addChoice("find", "");
findBox.parentElement.hidden = !atlas.marks.some(marks => marks.notes.length || marks.names.length);
findBox.addEventListener("input", () => find(findBox.value, "find"));
findBox.addEventListener("change", endGesture);
follow([...DRAWING_CHOICES, "find"], showFound);
