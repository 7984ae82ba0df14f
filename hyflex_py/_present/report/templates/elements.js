"use strict";
const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const figure = value => value.toLocaleString("en", { maximumSignificantDigits: 12, notation: Math.abs(value) < 1e6 ? "standard" : "compact" });

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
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
