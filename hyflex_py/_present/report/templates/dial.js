// The slider: a number, such as a price, that picks a solution and enters a total in its answer.

const { steps, total, value: ownValue, label: dialLabel } = data.slider;
const [slider, field] = ["slider", "value"].map(byId);
const bestAt = value => (steps.findLast(([from]) => from <= value) ?? steps[0])[1];
// The last steps can lie far out, so the slider starts fine and gets coarser.
const sliderEnd = roundUp(Math.max(1.05 * steps.at(-1)[0], ownValue) || 1000), SLIDER_POWER = 3;
// Past this, a number has no units digit.
const MOST_VALUE = 1e15;
const valueForm = numberUpTo(MOST_VALUE);
const valueText = () => state.value.toLocaleString("en", { maximumSignificantDigits: 12 });

// A page that opens on another solution than the best at 0 has no value yet.
addChoice("value", ownValue || bestAt(0) === data.first ? ownValue : null, valueForm);

function refuse(text) {
  say(byId("dial-fault"), text);
  field.setAttribute("aria-invalid", Boolean(text));
}

function showDial() {
  refuse("");
  if (valueForm.read(field.value) !== state.value) field.value = state.value ?? "";
  if (document.activeElement !== slider || slidValue() !== state.value) slider.value = slider.max * (state.value / sliderEnd) ** (1 / SLIDER_POWER);
  slider.setAttribute("aria-valuetext", field.value);
  const best = bestAt(state.value), isBest = best === state.plan || (state.value === ownValue && state.plan === data.first);
  const verdict = isBest ? "this is the best" : `#${best + 1} is the best`;
  const stale = !total && ownValue && state.value !== ownValue ? ` The figures are those at ${figure(ownValue)}.` : "";
  byId("dial-note").textContent = state.value === null ? "None is set. Set one to see the best solution at it." : `At ${valueText()}, ${verdict}.${stale}`;
  byId("dial-printed").textContent = `${dialLabel}: ${state.value === null ? "none is set" : `${valueText()}. At that, ${verdict}`}.${stale}`;
}

// The change is that between the figures as they are shown.
function totalCells() {
  const at = ([atZero, rate]) => atZero + state.value * rate, now = at(total.solutions[state.plan]);
  if (!total.baseline) return [fixed(now)];
  const was = at(total.baseline), decimals = decimalsFor([was, now]);
  const shown = [was, now].map(value => fixed(value, decimals)), [from, to] = shown.map(text => +text.replaceAll(",", ""));
  return [...shown, fixed(to - from, decimals, "exceptZero"), was ? fixed(100 * (now / was - 1), 1, "exceptZero") : "–"];
}

function showTotal() {
  showTemplate("answer");
  const body = document.querySelector("#answer tbody");
  if (!body || state.value === ownValue) return;
  if (ownValue) body.rows[total.row]?.remove();
  if (!state.value) return;
  const row = body.insertRow(Math.min(total.row, body.rows.length));
  add(row, "td", {}, total.label.replace("{}", valueText()));
  for (const text of totalCells()) add(row, "td", { class: "number" }, text);
}

const slidValue = () => +(sliderEnd * (slider.value / slider.max) ** SLIDER_POWER).toPrecision(2);
const chooseValue = value => choosePlan(bestAt(value), { value }, "value");

slider.addEventListener("input", () => chooseValue(slidValue()));
field.addEventListener("input", () => {
  const value = valueForm.read(field.value), isEmpty = !field.value && !field.validity.badInput;
  const kept = state.value === null ? "" : ` The figures are still those at ${valueText()}.`;
  refuse(value !== undefined || isEmpty ? "" : `Give a number ${field.value > MOST_VALUE ? "with fewer digits" : "from 0 up"}.${kept}`);
  if (value !== undefined) chooseValue(value);
});
field.addEventListener("blur", () => field.value || showDial());
// Each drag, and each number that is typed, is a step for Back.
for (const control of [slider, field]) control.addEventListener("change", endGesture);
follow(["plan", "value"], showDial);
if (total) follow(["plan", "value"], showTotal);
