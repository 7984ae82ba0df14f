// The colours of the lines, and the legend.

const MOST_KEYS = 16, UNDER_COLOUR = "#c4c8cd";
const colouring = byId("colouring");

// A value of a tag has one colour in every drawing.
const ranks = new Map();
for (const { tags } of [data.frames, data.front[data.first].drawing, data.baseline.drawing, ...drawings].filter(Boolean)) {
  for (const [tag, words] of Object.entries(tags)) {
    if (!ranks.has(tag)) ranks.set(tag, new Map());
    const known = ranks.get(tag);
    for (const word of words) if (!known.has(word)) known.set(word, known.size);
  }
}
for (const tag of ranks.keys()) add(colouring, "option", { value: tag }, tag);
colouring.parentElement.hidden = ranks.size < 2;

addChoice("colour", null, oneOf([...ranks.keys()]));
colouring.addEventListener("input", () => choose({ colour: colouring.value }));

// The reader's choice, else the domain's, else the first tag that tells the lines apart.
function colourTag() {
  const tags = Object.entries(chosenDrawing()?.tags ?? {}), advised = chosenPoint().colouring;
  const telling = tags.find(([, words]) => words.some(word => word !== words[0])) ?? tags[0];
  return state.colour ?? (ranks.has(advised) ? advised : telling?.[0]);
}

// After the palette come hues a golden angle apart, in three shades.
const colour = rank => data.colours[rank] ?? `hsl(${rank * 137.5 % 360} 65% ${30 + rank % 3 * 9}%)`;
const groupColour = group => colour(group % data.colours.length);

// Returns the function that gives each of the drawing's lines its colour.
function lineColours(drawing) {
  const tag = colourTag(), words = drawing.tags[tag];
  return line => words ? colour(ranks.get(tag).get(words[line])) : groupColour(drawing.groups[line]);
}

function showLegend(scenes) {
  const legend = byId("legend"), tag = colourTag();
  const addKey = (text, look) => add(legend, "span", {}, text).prepend(add(legend, "i", look));
  const addLineKey = (text, fill) => addKey(text, { style: `background: ${fill}` });
  const marks = scenes.flatMap(({ drawing }) => drawing.sets).filter(each => each.places.length);
  const groups = new Map(scenes.flatMap(({ drawing }) => drawing.tags[tag] ? [] : drawing.keys));
  const words = new Set(scenes.flatMap(({ drawing }) => drawing.tags[tag] ?? []));
  colouring.value = tag;
  legend.replaceChildren();
  for (const [label, { style, ringed }] of new Map(marks.map(each => [each.label, each]))) addKey(label, { class: ringed ? `${style} ringed` : style });
  if (scenes[0]?.under) addLineKey(data.baseline.name, UNDER_COLOUR);
  for (const [label, group] of groups) addLineKey(label, groupColour(group));
  if (words.size) add(legend, "span", {}, words.size > MOST_KEYS ? `a colour for each ${tag}` : `${tag}:`);
  for (const word of words.size > MOST_KEYS ? [] : words) addLineKey(word, colour(ranks.get(tag).get(word)));
}
