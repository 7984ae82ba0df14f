"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const frontRows = [...document.querySelectorAll("#front-table tbody tr")];
// An element each would stall the page past this many dots or cells; more names hide the map.
const CROWD = 5000, MOST_CELLS = 40000, MOST_NAMES = 40;

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function extent(values) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return high > low ? [low, high] : [low - 1, high + 1];
}

function ticks([low, high]) {
  const rough = (high - low) / 7, power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map(each => each * power).find(each => each >= rough);
  const first = Math.ceil(low / step);
  return [...Array(8).keys()].map(at => +((first + at) * step).toPrecision(12)).filter(at => at <= high);
}

function drawFront(svg) {
  const all = [...data.front, ...data.start], [across, up] = [+svg.dataset.x, +svg.dataset.y];
  const [xs, ys] = [across, up].map(axis => extent(all.map(point => point.at[axis])));
  const x = value => 95 + 400 * (value - xs[0]) / (xs[1] - xs[0]);
  const y = value => 445 - 420 * (value - ys[0]) / (ys[1] - ys[0]);
  add(svg, "path", { d: "M78 10V462H512", class: "axis" });
  for (const at of ticks(xs)) add(svg, "text", { x: x(at), y: 481, "text-anchor": "middle" }, at);
  for (const at of ticks(ys)) add(svg, "text", { x: 72, y: y(at) + 4, "text-anchor": "end" }, at);
  add(svg, "text", { x: 295, y: 508, "text-anchor": "middle" }, data.names[across]);
  add(svg, "text", { transform: "translate(14 235) rotate(-90)", "text-anchor": "middle" }, data.names[up]);
  for (const point of data.start) {
    const d = `M${x(point.at[across]) - 6} ${y(point.at[up]) - 6}l12 12m0 -12l-12 12`;
    add(add(svg, "path", { d, class: "start" }), "title", {}, point.text);
  }
  return data.front.map((point, index) => {
    const dot = add(svg, "circle", { cx: x(point.at[across]), cy: y(point.at[up]), r: data.front.length > 60 ? 4.5 : 7, class: "point" });
    add(dot, "title", {}, point.text);
    dot.addEventListener("click", () => choose(index));
    return dot;
  });
}

function drawMap(svg, drawing) {
  const all = [...drawing.marks, ...drawing.lines].flatMap(each => each.points);
  const [xs, ys] = [0, 1].map(axis => extent(all.map(point => point[axis])));
  const scale = 460 / Math.max(xs[1] - xs[0], ys[1] - ys[0]);
  const at = ([x, y]) => [260 + scale * (x - (xs[0] + xs[1]) / 2), 260 - scale * (y - (ys[0] + ys[1]) / 2)];
  const size = Math.min(2.5, 60 / Math.sqrt(all.length));
  const lines = drawing.lines.map(line => add(svg, "polyline", {
    points: line.points.map(at).join(" "),
    stroke: data.colours[line.group % data.colours.length],
    "stroke-width": size / 1.7,
  }));
  for (const marks of drawing.marks) {
    if (marks.style === "dot" && marks.points.length > CROWD) {
      const d = marks.points.map(point => `M${at(point)}h0`).join("");
      add(svg, "path", { d, stroke: "black", "stroke-width": 2 * size, "stroke-linecap": "round" });
      continue;
    }
    const few = marks.points.length <= MOST_NAMES, side = few ? 10 : 4;
    marks.points.map(at).forEach(([x, y], index) => {
      const mark = marks.style === "dot"
        ? add(svg, "circle", { cx: x, cy: y, r: size })
        : add(svg, "rect", { x: x - side / 2, y: y - side / 2, width: side, height: side, class: marks.style });
      add(mark, "title", {}, `${marks.label} ${marks.names[index] ?? ""}`);
      if (marks.style === "square" && few) add(svg, "text", { x: x + 8, y: y - 8, class: "name" }, marks.names[index] ?? "");
    });
  }
  return lines;
}

function fillTable(table, { header, rows }) {
  const head = add(add(table, "thead"), "tr"), body = add(table, "tbody");
  for (const name of header) add(head, "th", {}, name);
  return rows.map(cells => {
    const row = add(body, "tr");
    for (const cell of cells) {
      if (typeof cell === "string") add(row, "td", {}, cell);
      else fillTable(add(add(row, "td"), "table"), cell);
    }
    return row;
  });
}

function countCells(row) {
  return row.reduce((sum, cell) => sum + (cell.rows ? cell.rows.length * cell.header.length : 1), 0);
}

// Scrolls the row's own table, and leaves the page where it is.
function reveal(row) {
  if (!row) return;
  const box = row.closest(".scroll"), below = row.offsetTop - box.scrollTop;
  if (below < row.offsetHeight || below > box.clientHeight - row.offsetHeight) box.scrollTop = row.offsetTop - box.clientHeight / 2;
}

function choose(index) {
  const point = data.front[index], map = document.getElementById("map");
  const table = document.getElementById("details");
  for (const group of [...dots, frontRows]) group.forEach((each, at) => each.classList.toggle("chosen", at === index));
  // In a crowd, other points would hide the chosen one.
  dots.forEach((group, plot) => rings[plot].setAttribute("transform", `translate(${group[index].getAttribute("cx")} ${group[index].getAttribute("cy")})`));
  reveal(frontRows[index]);
  document.getElementById("chosen").textContent = point.text;
  document.getElementById("no-details").hidden = Boolean(point.drawing || point.rows.length);
  map.replaceChildren();
  map.style.display = point.drawing ? "" : "none";
  const lines = point.drawing ? drawMap(map, point.drawing) : [];
  table.replaceChildren();
  let cells = 0;
  const rows = point.rows.filter(row => (cells += countCells(row)) <= MOST_CELLS || row === point.rows[0]);
  const cut = document.getElementById("cut");
  cut.hidden = rows.length === point.rows.length;
  cut.textContent = `The first ${rows.length} of ${point.rows.length} rows. All are in result.json.`;
  fillTable(table, { header: point.header, rows }).forEach((row, at) => {
    row.addEventListener("mouseenter", () => lines[at]?.classList.add("chosen"));
    row.addEventListener("mouseleave", () => lines[at]?.classList.remove("chosen"));
  });
}

const plots = [...document.querySelectorAll("#front svg")];
const dots = plots.map(drawFront);
const rings = plots.map(plot => add(plot, "circle", { r: 11, class: "ring" }));
frontRows.forEach((row, index) => {
  row.tabIndex = 0;
  row.addEventListener("click", () => choose(index));
  row.addEventListener("keydown", event => event.key === "Enter" && choose(index));
});
choose(data.first);
