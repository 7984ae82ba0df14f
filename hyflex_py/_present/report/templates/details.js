// The chosen solution's table. Each row stands for a line of its drawing, and can be chosen.

const FIGURES = /^[-–\d,.:]*$/;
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
      if (isTable(cell)) fillTable(add(box, "table"), cell); else box.textContent = cell;
    });
    return shared ? row : body;
  });
}

follow(["plan"], () => {
  const point = chosenPoint(), { rows, length } = point;
  byId("details").replaceChildren();
  byId("details-section").hidden = !rows.length;
  say(byId("cut"), rows.length < length ? `The first ${figure(rows.length)} of ${figure(length)} rows. All are in result.json.` : "");
  detailRows = fillTable(byId("details"), point);
});

follow(["plan", "row"], () => detailRows.forEach((row, at) => row.classList.toggle("chosen", at === state.row) && reveal(row)));
