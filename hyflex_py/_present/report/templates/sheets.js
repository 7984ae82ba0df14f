// On paper, a sheet for each row of the chosen solution: for a route, what its driver takes along.

// Up to so many sheets are printed unasked. More than the second number would stall the browser.
const FEW_SHEETS = 40, MOST_SHEETS = 1000;
const paper = byId("paper");

// The column of the details that lists a row's stops, or -1.
function stopsColumn({ header, rows }) {
  return header.includes("stops") ? header.indexOf("stops") : (rows[0] ?? []).findIndex(isTable);
}

const hasStops = drawing => Boolean(drawing?.stops.some(stops => stops.length));

function countSheets(point) {
  if (hasStops(point.drawing)) return point.drawing.lines.length;
  return stopsColumn(point) < 0 ? 0 : point.rows.length;
}

function addSheet(point, at) {
  const sheet = add(byId("sheets"), "section"), column = stopsColumn(point), cells = point.rows[at];
  const facts = cells ? point.header.map((name, each) => [name, cells[each]]).filter(([, cell], each) => each !== column && !isTable(cell)) : tagsOf(point.drawing, at);
  add(sheet, "h2", {}, cells ? facts.shift()?.join(" ") : lineName(point.drawing, at));
  add(sheet, "p", { class: "note" }, `${document.title} · ${chosenName()}`);
  const list = add(sheet, "dl");
  for (const [name, text] of facts.filter(([, each]) => each)) {
    const pair = add(list, "div");
    add(pair, "dt", {}, name);
    add(pair, "dd", {}, text);
  }
  const stops = hasStops(point.drawing) ? stopsTable(point.drawing, at) : cells[column];
  if (isTable(stops)) fillTable(add(add(sheet, "div", { class: "scroll" }), "table"), stops); else add(sheet, "p", {}, stops);
}

const sheetsAtFirst = countSheets(data.front[data.first]);
addChoice("paper", data.briefed && sheetsAtFirst <= FEW_SHEETS ? "both" : "report", oneOf([...paper.options].map(each => each.value)));
bindControl("paper", paper);
follow(["plan"], () => { paper.parentElement.hidden = !countSheets(chosenPoint()); });
byId("print").addEventListener("click", () => print());

addEventListener("beforeprint", () => {
  const point = chosenPoint(), count = state.paper === "report" ? 0 : countSheets(point);
  document.body.dataset.paper = count ? state.paper : "report";
  byId("sheets").replaceChildren();
  for (let at = 0; at < Math.min(count, MOST_SHEETS); at++) addSheet(point, at);
  if (count > MOST_SHEETS) add(byId("sheets"), "p", { class: "warning" }, `These were the first ${figure(MOST_SHEETS)} of ${figure(count)} sheets. The files beside this page have all.`);
});
addEventListener("afterprint", () => byId("sheets").replaceChildren());
