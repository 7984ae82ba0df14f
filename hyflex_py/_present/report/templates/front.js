// The charts of the front. They are drawn in pixels, so that their text keeps its size on any screen.

// The room around a plot, for its ticks and titles, and between the axes and the outermost points.
const PLOT = { left: 72, right: 14, top: 8, bottom: 44, inset: 18 };
const TICK_SPACING = 62, CROWDED_FRONT = 60;

// However short an axis is, it gets two.
function ticks([low, high], length) {
  const step = roundUp((high - low) / Math.max(length / TICK_SPACING, 1)), first = Math.ceil(low / step);
  const found = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step);
  return found.length > 1 || length > 9 * TICK_SPACING ? found : ticks([low, high], length + TICK_SPACING);
}

function axisOf(objective, from, to) {
  const [low, high] = extent([...data.front, ...data.start].map(point => point.at[objective]));
  const range = high > low ? [low, high] : [low - 1, high + 1];
  const place = value => from + (to - from) * (value - range[0]) / (range[1] - range[0]);
  const marked = ticks(range, Math.abs(to - from)), label = value => figureBeside(value, Math.max(...marked.map(Math.abs)));
  return { place, of: point => place(point.at[objective]), ticks: marked, label, name: data.names[objective] };
}

function drawFront(svg) {
  const { width, height } = svg.getBoundingClientRect(), { left, top, inset } = PLOT;
  const right = width - PLOT.right, bottom = height - PLOT.bottom, centred = { "text-anchor": "middle" };
  const x = axisOf(+svg.dataset.x, left + inset, right - inset), y = axisOf(+svg.dataset.y, bottom - inset, top + inset);
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  add(svg, "path", { d: `M${left} ${top}V${bottom}H${right}`, class: "axis" });
  for (const at of x.ticks) add(svg, "text", { x: x.place(at), y: bottom + 17, ...centred }, x.label(at));
  for (const at of y.ticks) add(svg, "text", { x: left - 5, y: y.place(at) + 4, "text-anchor": "end" }, y.label(at));
  add(svg, "text", { x: (left + right) / 2, y: height - 6, ...centred }, x.name);
  add(svg, "text", { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)`, ...centred }, y.name);
  data.start.forEach((point, index) => {
    const cross = add(svg, "path", { d: `M${x.of(point) - 6} ${y.of(point) - 6}l12 12m0 -12l-12 12`, class: "start" });
    add(cross, "title", {}, point.text);
    if (!index) add(svg, "text", { x: x.of(point), y: y.of(point) - 12, ...centred }, data.baseline.name);
  });
  const radius = data.front.length > CROWDED_FRONT || isPrinting() ? 4.5 : 7;
  data.front.forEach((point, plan) => {
    const dot = add(svg, "circle", { cx: x.of(point), cy: y.of(point), r: radius, class: "point" });
    add(dot, "title", {}, point.text);
    dot.addEventListener("click", () => choosePlan(plan));
  });
  // In a crowd, other points would hide the chosen one.
  add(svg, "circle", { r: radius + 4, class: "ring" });
}

function markChosen(svg) {
  const dots = all(".point", svg);
  dots.forEach((dot, plan) => dot.classList.toggle("chosen", plan === state.plan));
  for (const name of ["cx", "cy"]) svg.querySelector(".ring").setAttribute(name, dots[state.plan].getAttribute(name));
}

const frontCharts = all("#front svg");
frontCharts.forEach(drawFront);
follow(["plan"], () => frontCharts.forEach(markChosen));
onLayout(() => {
  frontCharts.forEach(drawFront);
  frontCharts.forEach(markChosen);
});
