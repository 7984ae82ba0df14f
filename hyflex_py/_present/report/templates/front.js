// The chart of the front.

function ticks([low, high]) {
  const step = roundUp((high - low) / 5), first = Math.ceil(low / step);
  return [...Array(6).keys()].map(at => (first + at) * step).filter(at => at <= high);
}

function drawFront(svg, choose) {
  const all = [...data.front, ...data.start], [across, up] = [+svg.dataset.x, +svg.dataset.y];
  const [xs, ys] = [across, up].map(axis => {
    const [low, high] = extent(all.map(point => point.at[axis]));
    return high > low ? [low, high] : [low - 1, high + 1];
  });
  const x = value => 115 + 370 * (value - xs[0]) / (xs[1] - xs[0]);
  const y = value => 325 - 295 * (value - ys[0]) / (ys[1] - ys[0]);
  add(svg, "path", { d: "M98 10V342H512", class: "axis" });
  for (const at of ticks(xs)) add(svg, "text", { x: x(at), y: 363, "text-anchor": "middle" }, figure(at));
  for (const at of ticks(ys)) add(svg, "text", { x: 92, y: y(at) + 4, "text-anchor": "end" }, figure(at));
  add(svg, "text", { x: 305, y: 392, "text-anchor": "middle" }, data.names[across]);
  add(svg, "text", { transform: "translate(16 175) rotate(-90)", "text-anchor": "middle" }, data.names[up]);
  data.start.forEach((point, index) => {
    const [left, top] = [x(point.at[across]), y(point.at[up])];
    add(add(svg, "path", { d: `M${left - 6} ${top - 6}l12 12m0 -12l-12 12`, class: "start" }), "title", {}, point.text);
    if (!index) add(svg, "text", { x: left, y: top - 12, "text-anchor": "middle" }, data.baseline.name);
  });
  const dots = data.front.map((point, index) => {
    const dot = add(svg, "circle", { cx: x(point.at[across]), cy: y(point.at[up]), r: data.front.length > 60 ? 4.5 : 7, class: "point" });
    add(dot, "title", {}, point.text);
    dot.addEventListener("click", () => choose(index));
    return dot;
  });
  // In a crowd, other points would hide the chosen one.
  const ring = add(svg, "circle", { r: 11, class: "ring" });
  return index => {
    dots.forEach((dot, at) => dot.classList.toggle("chosen", at === index));
    for (const name of ["cx", "cy"]) ring.setAttribute(name, dots[index].getAttribute(name));
  };
}
