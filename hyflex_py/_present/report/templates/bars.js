// The chosen solution's rows of bars. They are placed in percent, so they fit any screen or paper.

// A tick's number needs this many pixels.
const TICK_ROOM = 60;
const BAR_HINT = "Point at a bar, or tap it, to see what it is.";
const barRows = byId("bar-rows");
let barChart = null, barElements = [], stressedGroup;

const percentOf = length => `${100 * length / (barChart.span[1] - barChart.span[0])}%`;

// A clock has its own round numbers, up to whole days.
function tickStep(least) {
  const steps = barChart.clock;
  return steps ? steps.find(each => each >= least) ?? steps.at(-1) * Math.ceil(least / steps.at(-1)) : roundUp(least);
}

function drawTicks() {
  if (!barChart) return;
  const [low, high] = barChart.span, ticks = byId("bar-ticks");
  const step = tickStep((high - low) / Math.max(ticks.offsetWidth / TICK_ROOM, 2)), first = Math.ceil(low / step);
  ticks.replaceChildren();
  for (let at = 0; at <= high / step - first; at++) {
    const value = (first + at) * step;
    add(ticks, "span", { style: `left: ${percentOf(value - low)}` }, (barChart.clock ? clockTime : figure)(value));
  }
}

function barLook(group, hollow, style = "") {
  // Those of a frame come straight from the stored result, and must not bring other styles along.
  const [fill, ink] = barChart.colours[group].map(each => /^#?\w+$/.test(each) ? each : "gray");
  return hollow ? { class: "outline", style } : { style: `${style}background: ${fill}; color: ${ink}` };
}

function showBars(chart) {
  barChart = chart;
  byId("bars").hidden = !chart;
  if (!chart) return;
  barRows.replaceChildren();
  const tracks = chart.rows.map(label => {
    add(add(barRows, "div", { class: "row-label" }), "span", {}, label);
    return add(barRows, "div", { class: "track" });
  });
  barElements = chart.bars.map(([row, start, end, group, name, , hollow]) => {
    const place = `left: ${percentOf(start - chart.span[0])}; width: ${percentOf(end - start)}; `;
    const element = add(tracks[row], "div", barLook(group, hollow, place));
    if (name) add(element, "span", {}, name);
    return element;
  });
  add(barRows, "div", { id: "bar-corner" });
  add(barRows, "div", { id: "bar-ticks" });
  const legend = byId("bar-legend");
  legend.replaceChildren();
  for (const [group, name, hollow] of chart.keys) add(legend, "span", {}, name).prepend(add(legend, "i", barLook(group, hollow)));
  say(byId("bar-cut"), chart.bars.length < chart.length ? `The first ${figure(chart.bars.length)} of ${figure(chart.length)} bars. ${data.frames?.elsewhere ?? "All are in result.json."}` : "");
  byId("bar-axis").textContent = chart.axis;
  say(byId("bar-title"), withFrameName(chart.title));
  say(byId("bar-remark"), chart.note);
  describeBar();
  drawTicks();
}

// Tells of one bar and fades those of other groups. Without a bar, it undoes that.
function describeBar(bar) {
  const [row, start, end, group, name, note] = bar ?? [], written = barChart.clock ? clockTime : fixed;
  const parts = bar && [barChart.rows[row], barChart.groups[group], note || name, `${written(start)} to ${written(end)}`];
  byId("bar-note").textContent = parts?.filter(Boolean).join(" · ") ?? BAR_HINT;
  byId("bar-note").classList.toggle("pinned", Boolean(bar));
  if (group === stressedGroup) return;
  stressedGroup = group;
  barElements.forEach((element, at) => element.classList.toggle("faded", Boolean(bar) && barChart.bars[at][3] !== group));
}

barRows.addEventListener("mouseover", ({ target }) => describeBar(barChart.bars[barElements.indexOf(target)]));
barRows.addEventListener("mouseleave", () => barChart && describeBar());
addChoice("stretch", 0, numberUpTo(+byId("bar-zoom").max));
bindControl("stretch", byId("bar-zoom"));
follow(PICTURE_CHOICES, () => showBars(chosenPicture().bars));
follow(["stretch"], () => {
  barRows.style.setProperty("--zoom", 2 ** state.stretch);
  drawTicks();
});
onLayout(drawTicks);
