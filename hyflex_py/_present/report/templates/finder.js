// Finding a mark by its id or its name, and telling which lines call there.

const MOST_MATCHES = 8, MOST_CARDS = 4, MOST_VALUES = 6, SHOWN_AS = "shown as";
const findBox = byId("find");
let searchable = null, lastSearch = { query: "", matches: [], found: [] };

// Case and accents do not count.
const folded = text => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

// Each text at each place, once. A customer and a depot may have the same id.
function readTargets() {
  const targets = new Map();
  for (const marks of atlas.marks) marks.places.forEach((place, at) => targets.set(`${place} ${textOf(marks, at)}`, { place, text: textOf(marks, at) }));
  return [...targets.values()].map(each => ({ ...each, plain: folded(each.text) }));
}

// `matches` hold all the query's words. `found` are those whose id it is, or else the only match.
function search(query) {
  if (query === lastSearch.query) return lastSearch;
  const wanted = folded(query).trim(), words = wanted.split(/\s+/);
  const matches = wanted ? (searchable ??= readTargets()).filter(({ plain }) => words.every(word => plain.includes(word))) : [];
  const tests = [({ text }) => idOf(text) === query, ({ plain }) => idOf(plain) === wanted, () => matches.length === 1];
  const found = tests.map(test => matches.filter(test)).find(each => each.length) ?? [];
  return lastSearch = { query, matches, found: found.slice(0, MOST_CARDS) };
}

const comparedDrawings = () => [[chosenName(), chosenDrawing()], [data.baseline.name, baselineDrawing()]].filter(([, drawing]) => drawing);

// What a drawing says of a mark that was found, by heading.
function factsOf(drawing, target) {
  const marks = marksLike(drawing, target), calls = callsAt(drawing, marks);
  const facts = new Map([[SHOWN_AS, new Set(marks.slice(-1).map(mark => mark.label))]]);
  for (const { line, at } of calls) {
    const own = at ? [["stop", String(at)], ...detailsOf(drawing, line, at)] : [];
    for (const [heading, value] of [...tagsOf(drawing, line), ...own]) if (value) facts.set(heading, (facts.get(heading) ?? new Set()).add(value));
  }
  return facts;
}

function addLinks(parent, lead, targets) {
  if (!targets.length) return;
  const line = add(parent, "p", { class: "links" }, lead);
  for (const { text } of targets.slice(0, MOST_MATCHES)) add(line, "button", { type: "button" }, text).addEventListener("click", () => find(idOf(text)));
  if (targets.length > MOST_MATCHES) line.append(`and ${figure(targets.length - MOST_MATCHES)} more`);
}

function addCard(parent, target, alone) {
  const compared = comparedDrawings(), facts = compared.map(([, drawing]) => factsOf(drawing, target));
  const headings = new Set(facts.flatMap(each => [...each.keys()])), card = add(parent, "div", { class: "card" });
  // What a mark is shown as is news only where it tells two cards or two drawings apart, or no line calls there.
  if (alone && facts.every(each => each.size > 1) && new Set(facts.flatMap(each => [...each.get(SHOWN_AS)])).size === 1) headings.delete(SHOWN_AS);
  const rows = [...headings].map(heading => [heading, ...facts.map(each => listed([...each.get(heading) ?? []], MOST_VALUES) || "–")]);
  add(card, "h3", {}, target.text);
  if (unpacked && !marksLike(chosenDrawing(), target).length) return offerOtherFrame(card, target);
  fillTable(add(card, "table"), { header: [idOf(withFrameName("")), ...compared.map(([name]) => name)], rows });
  addLinks(card, "At the same place:", marksAt(chosenDrawing(), target.place).filter(({ text }) => text !== target.text));
}

function showFound() {
  const { matches, found } = search(state.find), box = byId("found"), hints = byId("matches");
  if (findBox.value !== state.find) findBox.value = state.find;
  box.replaceChildren();
  hints.replaceChildren();
  if (!chosenDrawing()) return;
  for (const target of found) addCard(box, target, found.length === 1);
  if (state.find.trim() && !matches.length) add(hints, "p", {}, `Nothing on the map has “${state.find}” in its id or its name.`);
  addLinks(hints, found.length ? "Also:" : "Choose one:", matches.filter(each => !found.includes(each)));
}

// The maps go to what is found, with the lines that call there.
function find(query, gesture = null) {
  const places = search(query).found.flatMap(target => comparedDrawings().flatMap(([, drawing]) => {
    const marks = marksLike(drawing, target);
    return [...marks.map(mark => mark.place), ...callsAt(drawing, marks).flatMap(({ line }) => drawing.lines[line])];
  }));
  choose({ find: query, row: null, view: places.length ? viewAround(places) : null }, gesture);
}

addChoice("find", "");
findBox.parentElement.hidden = !atlas.marks.some(marks => marks.notes.length || marks.names.length);
findBox.addEventListener("input", () => find(findBox.value, "find"));
findBox.addEventListener("change", endGesture);
follow([...PICTURE_CHOICES, "find"], showFound);
