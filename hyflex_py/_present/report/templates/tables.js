// Tables that are larger than their room. A screen scrolls them and says so; paper gets them in parts.

// A cell with more characters than the second gets some width of its own. One with no more than
// the first, such as a date, stays on one line.
const SHORT_TEXT = 10, LONG_TEXT = 28;

function showScrollCue(box) {
  const frame = box.parentElement, hiddenRight = box.scrollWidth - box.clientWidth - box.scrollLeft;
  const ways = [box.scrollHeight > box.clientHeight + 1 && "↓", box.scrollWidth > box.clientWidth + 1 && "→"].filter(Boolean);
  if (ways.length) frame.dataset.cue = `Scroll for more ${ways.join(" ")}`; else delete frame.dataset.cue;
  frame.classList.toggle("more", hiddenRight > 1);
}

function fitTables() {
  for (const cell of all(".frame td:not(.number, .short, .long)").filter(each => !each.firstElementChild)) {
    const { length } = cell.textContent;
    if (length <= SHORT_TEXT || length > LONG_TEXT) cell.classList.add(length > LONG_TEXT ? "long" : "short");
  }
  all(".frame > .scroll").forEach(showScrollCue);
}

// Returns a copy with only those columns. A row that spans them all stays if the last is among them.
function withColumns(table, columns) {
  const part = table.cloneNode(true), count = table.rows[0].cells.length;
  for (const row of [...part.rows]) {
    if (row.cells.length === count) [...row.cells].forEach((cell, at) => columns.includes(at) || cell.remove());
    else if (!columns.includes(count - 1)) row.remove();
  }
  part.classList.add("part");
  return part;
}

// A table is first set more tightly. Each part repeats the first column, and has as many others as fit.
function splitForPaper(table) {
  const box = table.parentElement, room = box.clientWidth;
  table.classList.toggle("tight", table.offsetWidth > room + 1);
  if (table.offsetWidth <= room + 1) return;
  const widths = [...table.rows[0].cells].map(cell => cell.offsetWidth), parts = [];
  let used = Infinity;
  for (let at = 1; at < widths.length; at++) {
    if (used + widths[at] > room) {
      parts.push([0]);
      used = widths[0];
    }
    parts.at(-1).push(at);
    used += widths[at];
  }
  const copies = (parts.length ? parts : [[0]]).map(columns => box.appendChild(withColumns(table, columns)));
  for (const copy of copies) copy.classList.toggle("squeezed", copy.offsetWidth > room + 1);
  table.classList.add("split");
}

function joinAfterPaper() {
  for (const part of all("table.part")) part.remove();
  for (const table of all("table.tight")) table.classList.remove("split", "tight");
}

addEventListener("scroll", ({ target }) => target.matches?.(".frame > .scroll") && showScrollCue(target), true);
addEventListener("load", fitTables);
addEventListener("beforeprint", () => {
  joinAfterPaper();
  all(".scroll > table:has(tr)").forEach(splitForPaper);
});
addEventListener("afterprint", joinAfterPaper);
onLayout(fitTables);
fitTables();
