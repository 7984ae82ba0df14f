// All that the reader has chosen. It is kept in the address, so it survives Back, a reload and a
// shared link. A control only calls `choose`, and all that is shown is drawn from `state`.
//
// One more choice takes three lines:
//   addChoice("date", dates[0], oneOf(dates));
//   bindControl("date", byId("date"));
//   follow(["plan", "date"], showDate);

const state = {}, choices = new Map(), followers = [];
// Browsers ignore a page that rewrites its address many times a second.
const ADDRESS_DELAY_MS = 200;
let lastGesture = null, addressTimer = null;

// `read` turns the address's text into a value, or into undefined if it is none. `write` is its inverse.
function addChoice(name, initial, { read = text => text, write = String } = {}) {
  choices.set(name, { initial, read, write });
}

const oneOf = values => ({ read: text => values.includes(text) ? text : undefined });

// A position counts from 0 in the state, and from 1 in the address, as it does on the page.
const positionBelow = count => ({
  read: text => /^[1-9]\d*$/.test(text) && text <= count ? text - 1 : undefined,
  write: position => String(position + 1),
});

const numberUpTo = most => ({ read: text => text.trim() && text >= 0 && text <= most ? +text : undefined });

// Calls `show` at the start, and whenever one of those choices changes.
function follow(names, show) {
  followers.push({ names, show });
}

function bindControl(name, control) {
  control.addEventListener("input", () => choose({ [name]: choices.get(name).read(control.value) }, control.type === "range" ? name : null));
  follow([name], () => { control.value = state[name]; });
}

// Changes in a row by one `gesture`, such as the drag of a slider, are one step for Back.
function choose(changes, gesture = null) {
  const continues = gesture !== null && gesture === lastGesture;
  if (!continues && addressTimer) writeAddress("replaceState");
  if (!applyChanges(changes)) return;
  lastGesture = gesture;
  if (continues) addressTimer ??= setTimeout(writeAddress, ADDRESS_DELAY_MS, "replaceState");
  else writeAddress("pushState");
}

function endGesture() {
  lastGesture = null;
}

// Returns whether anything changed.
function applyChanges(changes) {
  const changed = Object.keys(changes).filter(name => JSON.stringify(changes[name]) !== JSON.stringify(state[name]));
  Object.assign(state, changes);
  for (const { names, show } of followers) if (names.some(name => changed.includes(name))) show();
  return changed.length > 0;
}

function stopAddressTimer() {
  clearTimeout(addressTimer);
  addressTimer = null;
}

function writeAddress(method) {
  stopAddressTimer();
  const made = [...choices].filter(([name, { initial }]) => state[name] !== initial);
  const fragment = new URLSearchParams(made.map(([name, { write }]) => [name, write(state[name])]));
  history[method](null, "", `${location.href.split("#")[0]}#${fragment}`.replace(/#$/, ""));
}

function readAddress() {
  stopAddressTimer();
  endGesture();
  const given = new URLSearchParams(location.hash.slice(1));
  const valueOf = (name, { initial, read }) => (given.has(name) ? read(given.get(name)) : undefined) ?? initial;
  applyChanges(Object.fromEntries([...choices].map(([name, choice]) => [name, valueOf(name, choice)])));
}

addEventListener("popstate", readAddress);
