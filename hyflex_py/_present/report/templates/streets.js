// The box Streets, which alone fetches anything. It is no part of the address, so no link can tick it.
//
// OpenStreetMap's tile usage policy asks for its credit on the map, for a Referer with each request,
// and for no fetching ahead. A browser sends no Referer from a file, so there the box stays off.

const { address: tileAddress, host: tileHost, credit: tileCredit, needsReferer } = data.tiles;
const streetsBox = byId("streets"), streetsNote = byId("streets-note");
const OSM_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors · <a href="https://www.openstreetmap.org/fixthemap">Fix the map</a>';

const creditMarkup = tileCredit ? asMarkup(tileCredit) : OSM_CREDIT;

function tellOfStreets() {
  streetsNote.textContent = `(tells ${tileHost} which area you look at)`;
}

if (needsReferer && !/^https?:$/.test(location.protocol)) {
  streetsBox.disabled = true;
  byId("streets-off").hidden = false;
} else tellOfStreets();

for (const { map } of panels) {
  const layer = L.tileLayer(tileAddress, { attribution: creditMarkup, referrerPolicy: "origin", updateWhenIdle: true, updateWhenZooming: false });
  layer.on("tileerror", () => { streetsNote.textContent = `(${tileHost} sent none)`; });
  streetsBox.addEventListener("change", () => streetsBox.checked ? layer.addTo(map) : layer.remove());
}
streetsBox.addEventListener("change", tellOfStreets);
