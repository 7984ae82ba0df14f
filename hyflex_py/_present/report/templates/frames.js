// The choice among a solution's frames, such as its dates. A frame is unpacked only to be shown.

const frames = data.frames, frameBox = byId("frame");
const BASELINE = -1;
const packedFrames = new Map(frames.packed.map(([plan, frame, text]) => [`${plan} ${frame}`, text]));
const framesOf = plan => frames.packed.filter(([each]) => each === plan).map(([, frame]) => frame);
const frameIds = frames.names.map(idOf), sharedMarks = atlas.marks[0];
let lastAsked = 0;

async function inflated(plan, frame) {
  const bytes = Uint8Array.from(atob(packedFrames.get(`${plan} ${frame}`)), letter => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

function fromSteps(steps) {
  let sum = 0;
  return steps.map(step => sum += step);
}

function pickedMarks({ picks, ...look }) {
  const own = fromSteps(picks), picked = values => own.map(at => values[at]);
  const ifAny = texts => texts.some(Boolean) ? texts : [];
  return { ...look, places: picked(sharedMarks.places), names: ifAny(picked(sharedMarks.names)), notes: ifAny(picked(sharedMarks.notes)) };
}

async function unpack(plan, frame) {
  if (!packedFrames.has(`${plan} ${frame}`)) return { ...chosenPoint(), drawing: null };
  const picture = await inflated(plan, frame), { drawing } = picture;
  if (!drawing) return picture;
  drawing.lines = drawing.lines.map(steps => steps && fromSteps(steps));
  drawing.sets = drawing.marks.map(pickedMarks);
  completeLines(drawing);
  return picture;
}

// A solution that lacks the chosen frame shows its first.
async function showFrame() {
  const asked = ++lastAsked, own = framesOf(state.plan), frame = own.includes(state.frame) ? state.frame : own[0];
  byId("frames").setAttribute("aria-busy", true);
  const [picture, baseline] = await Promise.all([state.plan, BASELINE].map(plan => unpack(plan, frame)));
  if (asked !== lastAsked) return;
  unpacked = { ...picture, frame, name: frames.names[frame], baseline: baseline.drawing };
  applyChanges({ unpacked: asked });
  byId("frames").removeAttribute("aria-busy");
}

// The next of the chosen solution's frames in that direction, or undefined.
function frameBeside(direction) {
  const ahead = framesOf(state.plan).filter(frame => direction * (frame - unpacked.frame) > 0);
  return ahead.sort((a, b) => direction * (a - b))[0];
}

function showFrameControls() {
  const own = new Set(framesOf(state.plan)), { frame, name, note } = unpacked, count = frames.names.length;
  byId("frames").hidden = !own.size;
  [...frameBox.options].forEach((option, at) => { option.disabled = !own.has(at); });
  frameBox.selectedIndex = frame;
  for (const button of all("#frames button")) button.disabled = frameBeside(+button.value) === undefined;
  byId("frame-printed").textContent = `${frames.label}: ${name}`;
  say(byId("frame-note"), note);
  const swapped = frame === state.frame ? "" : `This is not ${frames.names[state.frame]}, which the page lacks for this solution. `;
  say(byId("frame-cut"), own.size < count ? `${swapped}The page has room for only ${figure(own.size)} of the ${figure(count)} with this solution. ${frames.elsewhere}` : "");
  byId("frame-cut").className = swapped ? "warning" : "note";
  say(byId("frame-alone"), data.baseline.drawing && !unpacked.baseline ? `${data.baseline.name} is not on the page for this one.` : "");
}

// A row of the details belongs to one frame, so the choice of it ends with another.
function chooseFrame(frame) {
  choose({ frame, row: null, ...(state.row !== null && { view: null }) });
}

// A row of a section that begins with a frame's id chooses it.
function linkRowsToFrames() {
  const own = new Set(framesOf(state.plan));
  for (const row of all("#sections tbody tr")) {
    const frame = frameIds.indexOf(row.cells[0].textContent);
    if (!own.has(frame)) continue;
    row.dataset.frame = frame;
    onActivate(row, () => {
      chooseFrame(frame);
      byId("frames").scrollIntoView();
    });
  }
}

function markFrameRows() {
  for (const row of all("tr[data-frame]")) if (row.classList.toggle("chosen", +row.dataset.frame === unpacked.frame)) reveal(row);
}

// The first frame after the one that is shown, going round, with a mark of that text at that place.
async function nextFrameWith({ text, place }) {
  const { plan } = state, count = frames.names.length, away = frame => (frame - unpacked.frame + count - 1) % count;
  const isWanted = at => sharedMarks.places[at] === place && textOf(sharedMarks, at) === text;
  for (const frame of framesOf(plan).sort((a, b) => away(a) - away(b))) {
    const { drawing } = await inflated(plan, frame);
    if (drawing?.marks.some(({ picks }) => fromSteps(picks).some(isWanted))) return frame;
  }
}

// For the card of a mark that the frame does not have.
function offerOtherFrame(card, target) {
  const line = add(card, "p", { class: "links" }, `Absent from ${frameIds[unpacked.frame]}. `);
  const button = add(line, "button", { type: "button", class: "on-screen" }, `Go to its next ${frames.label.toLowerCase()}`);
  button.addEventListener("click", async () => {
    const frame = await nextFrameWith(target);
    if (frame === undefined) button.replaceWith("It is absent from all that the page has of this solution.");
    else choose({ frame, view: null });
  });
}

for (const name of frames.names) add(frameBox, "option", {}, name);
addChoice("frame", frames.packed[0][1], {
  read: id => frameIds.includes(id) ? frameIds.indexOf(id) : undefined,
  write: frame => frameIds[frame],
});
frameBox.addEventListener("input", () => chooseFrame(frameBox.selectedIndex));
for (const button of all("#frames button")) button.addEventListener("click", () => chooseFrame(frameBeside(+button.value)));
follow(["plan", "frame"], showFrame);
follow(["plan"], linkRowsToFrames);
follow(["unpacked"], showFrameControls);
follow(["unpacked"], markFrameRows);
