// The chosen solution: its answer and its sections, and the rows of tables that choose one.

const data = JSON.parse(byId("data").textContent);
// On paper, the table of the front has so many rows, besides the chosen one.
const PRINTED_SOLUTIONS = 40;

addChoice("plan", data.first, positionBelow(data.front.length));
const chosenPoint = () => data.front[state.plan];
const chosenName = () => document.querySelector("#answer h2")?.textContent ?? `#${state.plan + 1}`;

// What the maps, the bars and the details show: the chosen solution, or its frame once unpacked.
let unpacked = null;
const chosenPicture = () => unpacked ?? chosenPoint();
const PICTURE_CHOICES = [data.frames ? "unpacked" : "plan"];
const withFrameName = text => [text, unpacked?.name].filter(Boolean).join(" · ");

// A row of the details belongs to one solution, so the choice of it ends with another.
function choosePlan(plan, others = {}, gesture = null) {
  choose({ plan, row: plan === state.plan ? state.row : null, ...others }, gesture);
}

// Scrolls the row's own table, and leaves the page where it is.
function reveal(row) {
  const box = row.closest(".scroll"), below = row.offsetTop - box.scrollTop;
  if (below < row.offsetHeight || below > box.clientHeight - row.offsetHeight) box.scrollTop = row.offsetTop - box.clientHeight / 2;
}

function showTemplate(part) {
  byId(part)?.replaceChildren(byId(`${part}-${state.plan}`)?.content.cloneNode(true) ?? "");
}

const frontRows = all("#front-table tbody tr");
frontRows.forEach((row, plan) => {
  row.dataset.solution = plan;
  row.classList.toggle("unprinted", plan >= PRINTED_SOLUTIONS);
});
if (frontRows.length > PRINTED_SOLUTIONS) {
  say(byId("front-cut"), `On paper: the first ${PRINTED_SOLUTIONS} of ${figure(data.front.length)} solutions, and the chosen one.`);
}
const solutionRows = all("tr[data-solution]").filter(row => data.front[row.dataset.solution]);
for (const row of solutionRows) onActivate(row, () => choosePlan(+row.dataset.solution));

follow(["plan"], () => {
  const point = chosenPoint(), sections = byId("sections");
  for (const row of solutionRows) if (row.classList.toggle("chosen", +row.dataset.solution === state.plan)) reveal(row);
  ["answer", "sections"].forEach(showTemplate);
  byId("chosen")?.replaceChildren(point.text);
  if (sections.children.length) sections.prepend(add(sections, "h2", {}, `Why: ${chosenName()}`));
});

follow(PICTURE_CHOICES, () => {
  const { drawing, bars, rows } = chosenPicture();
  byId("no-details").hidden = Boolean(drawing || bars || rows.length);
});
