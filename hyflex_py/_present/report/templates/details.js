// The chosen solution's table. Each row stands for a line of its drawing, and can be chosen.

const FIGURES = /^[-–\d,.:]*$/;
// An element for each of their cells would stall the page past this.
const MOST_LISTED_STOPS = 3000;
const isTable = cell => typeof cell !== "string";
let detailRows = [];

addChoice("row", null, positionBelow(Infinity));

// A table within a cell goes under its row, where it has the whole width. Returns each row's element.
function fillTable(table, { header, rows }) {
  const below = header.map((_, at) => rows.some(cells => isTable(cells[at])));
  const head = add(add(table, "thead"), "tr"), shared = below.includes(true) ? null : add(table, "tbody");
  const looks = header.map((_, at) => !below[at] && rows.every(cells => FIGURES.test(cells[at])) ? { class: "number" } : {});
  header.forEach((name, at) => below[at] || add(head, "th", looks[at], name));
  return rows.map(cells => {
    const body = shared ?? add(table, "tbody", { class: "stacked" }), row = add(body, "tr");
    cells.forEach((cell, at) => {
      const box = below[at] ? add(add(body, "tr", { class: "inner" }), "td", { colspan: head.children.length }) : add(row, "td", looks[at]);
      if (isTable(cell)) fillTable(add(box, "table"), withoutEmptyColumns(cell)); else box.textContent = cell;
    });
    return shared ? row : body;
  });
}

// The column of a table that lists each row's stops, or -1.
function stopsColumn({ header, rows }) {
  return header.includes("stops") ? header.indexOf("stops") : (rows[0] ?? []).findIndex(isTable);
}

// A table without stops gets those of its lines, as far as there is room.
function withStops(picture) {
  const { header, rows, length, drawing } = picture;
  if (stopsColumn(picture) >= 0 || !hasStops(drawing) || drawing.lines.length !== length) return picture;
  let room = MOST_LISTED_STOPS;
  const listed = rows.filter((_, at) => (room -= drawing.stops[at].length) >= 0 || !at);
  return { header: [...header, "stops"], rows: listed.map((cells, at) => [...cells, stopsTable(drawing, at)]), length };
}

follow(PICTURE_CHOICES, () => {
  const table = withStops(chosenPicture()), { rows, length } = table;
  byId("details").replaceChildren();
  byId("details-section").hidden = !rows.length;
  byId("details-title").textContent = withFrameName("In detail");
  say(byId("cut"), rows.length < length ? `The first ${figure(rows.length)} of ${figure(length)} rows. ${data.frames?.elsewhere ?? "All are in result.json."}` : "");
  detailRows = fillTable(byId("details"), table);
});

follow([...PICTURE_CHOICES, "row"], () => detailRows.forEach((row, at) => row.classList.toggle("chosen", at === state.row) && reveal(row)));
