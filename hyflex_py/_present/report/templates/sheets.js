// On paper, a sheet for each row of the chosen solution: for a route, what its driver takes along.

// Up to so many sheets are printed unasked. More than the second number would stall the browser.
const FEW_SHEETS = 40, MOST_SHEETS = 1000;
const paper = byId("paper");

function countSheets(picture) {
  if (hasStops(picture.drawing)) return picture.drawing.lines.length;
  return stopsColumn(picture) < 0 ? 0 : picture.rows.length;
}

function addSheet(picture, at) {
  const sheet = add(byId("sheets"), "section"), column = stopsColumn(picture), cells = picture.rows[at];
  const facts = cells ? picture.header.map((name, each) => [name, cells[each]]).filter(([, cell], each) => each !== column && !isTable(cell)) : tagsOf(picture.drawing, at);
  add(sheet, "h2", {}, cells ? facts.shift()?.join(" ") : lineName(picture.drawing, at));
  add(sheet, "p", { class: "note" }, withFrameName(`${document.title} · ${chosenName()}`));
  const list = add(sheet, "dl");
  for (const [name, text] of facts.filter(([, each]) => each)) {
    const pair = add(list, "div");
    add(pair, "dt", {}, name);
    add(pair, "dd", {}, text);
  }
  const stops = hasStops(picture.drawing) ? stopsTable(picture.drawing, at) : cells[column];
  if (isTable(stops)) fillTable(add(add(sheet, "div", { class: "scroll" }), "table"), stops); else add(sheet, "p", {}, stops);
}

// The sheets of one frame among many are printed only when asked for.
const printsSheets = data.briefed && !data.frames && countSheets(data.front[data.first]) <= FEW_SHEETS;
addChoice("paper", printsSheets ? "both" : "report", oneOf([...paper.options].map(each => each.value)));
bindControl("paper", paper);
follow(PICTURE_CHOICES, () => { paper.parentElement.hidden = !countSheets(chosenPicture()); });
byId("print").addEventListener("click", () => print());

addEventListener("beforeprint", () => {
  const picture = chosenPicture(), count = state.paper === "report" ? 0 : countSheets(picture);
  document.body.dataset.paper = count ? state.paper : "report";
  // The stops are left to the sheets where those follow, or where they are of one frame among many.
  document.body.classList.toggle("terse", count > 0 || Boolean(data.frames));
  byId("sheets").replaceChildren();
  for (let at = 0; at < Math.min(count, MOST_SHEETS); at++) addSheet(picture, at);
  if (count > MOST_SHEETS) add(byId("sheets"), "p", { class: "warning" }, `These were the first ${figure(MOST_SHEETS)} of ${figure(count)} sheets. The files beside this page have all.`);
});
addEventListener("afterprint", () => byId("sheets").replaceChildren());
