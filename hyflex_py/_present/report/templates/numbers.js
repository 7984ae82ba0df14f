// Numbers for people.

const LARGE = 1e6, DIGITS = 4, MOST_DECIMALS = 12;

// For a tick or a scale, which is round already.
const figure = value => figureBeside(value, value);
// The ticks of an axis are all written like its `largest`.
const figureBeside = (value, largest) => value.toLocaleString("en", { maximumSignificantDigits: 12, notation: Math.abs(largest) < LARGE ? "standard" : "compact" });

// As `decimals_for` in Python, so that a figure that is worked out here looks like its neighbours.
function decimalsFor(values) {
  if (values.every(Number.isInteger)) return 0;
  const decimals = DIGITS - 1 - Math.floor(Math.log10(Math.max(...values.map(Math.abs))));
  return decimals === 3 ? 2 : Math.min(Math.max(decimals, 0), MOST_DECIMALS);
}

function fixed(value, decimals = decimalsFor([value]), signDisplay = "negative") {
  return value.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals, roundingMode: "halfEven", signDisplay });
}

function clockTime(minutes) {
  const whole = Math.round(Math.abs(minutes)), twoDigits = value => String(value).padStart(2, "0");
  return `${minutes < 0 && whole ? "-" : ""}${twoDigits(Math.floor(whole / 60))}:${twoDigits(whole % 60)}`;
}

function extent(values) {
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
  return [low, high];
}

// The least of 1, 2, 5, 10, 20… that is no smaller.
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return [1, 2, 5, 10].map(each => +(each * power).toPrecision(1)).find(each => each >= value);
}
