// Making elements. All text goes in as text, never as markup.

const byId = id => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const isPrinting = () => document.documentElement.classList.contains("printing");

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// An element with nothing to say is hidden.
function say(element, text) {
  Object.assign(element, { textContent: text, hidden: !text });
}

function onActivate(element, act) {
  element.tabIndex = 0;
  element.addEventListener("click", act);
  element.addEventListener("keydown", event => event.key === "Enter" && act());
}

// Calls `draw` whenever the page gets another width: in a new window size, on paper, and after it.
function onLayout(draw) {
  for (const event of ["resize", "beforeprint", "afterprint"]) addEventListener(event, () => draw());
}

// A browser tells of a print before it lays the page out for it. The class gives the page the
// paper's width at once, so that the listeners after these can measure and draw.
for (const event of ["beforeprint", "afterprint"]) {
  addEventListener(event, () => document.documentElement.classList.toggle("printing", event === "beforeprint"));
}
