// Draws the marks of marks.py on a panel, at rest or on their way from one view to the next.

export const GRID = [0, 2000]; // the ends of every axis, as in packing.py

const placesOf = ({ x, y }) => x.map((across, k) => [across ?? Number.NaN, y[k] ?? Number.NaN]);

// The runs of places between gaps.
function runs(places) {
  const found = [[]];
  for (const place of places) {
    if (Number.isNaN(place[0] + place[1])) found.push([]);
    else found.at(-1).push(place);
  }
  return found;
}

function drawMark(panel, mark, strength) {
  const { kind, look, shape, texts, size } = mark;
  const [places, nodes] = [placesOf(mark), []];
  if (kind === "line") nodes.push(panel.lines(runs(places), look));
  if (kind === "area") nodes.push(panel.lines(runs(places), `area ${look}`));
  if (kind === "arrow") nodes.push(panel.arrow(...places, look));
  if (shape) nodes.push(panel.dots(places, look, size, shape));
  places.forEach((place, k) => {
    if (!texts || !panel.holds(place)) return;
    if (kind === "text" || kind === "note") {
      const side = /\b(start|end)\b/.test(look) ? "" : "middle";
      nodes.push(panel.label(place, texts[k], `gt-text ${look.replace("start", "")} ${side}`));
    } else panel.explain(place, texts[k], mark.linked ? k : undefined);
  });
  for (const node of nodes) node.style.setProperty("--shown", strength);
}

// A list that has grown starts its new entries from its old end, so that a path draws itself.
function blend(from, to, t) {
  return Array.from({ length: Math.max(from.length, to.length) }, (_, k) => {
    const [a, b] = [from, to].map((list) => list[Math.min(k, list.length - 1)]);
    return a === null || b === null ? b : a + t * (b - a);
  });
}

function glide(from, to, t) {
  const size = from.size && to.size && blend(from.size, to.size, t);
  return { ...to, x: blend(from.x, to.x, t), y: blend(from.y, to.y, t), size, texts: null };
}

// The panel at a share t of the way between two of its views.
export function drawBetween(panel, from, to, t) {
  const { title, x, y } = t < 0.5 ? from : to;
  Object.assign(panel, { title, xLabel: x.label, yLabel: y.label, bare: [x.hidden, y.hidden] });
  panel.begin({ x: GRID, y: GRID, xTicks: x.ticks, yTicks: y.ticks, key: [title, x, y] });
  const twin = (mark, { marks }) =>
    mark.name && mark.x.length && marks.find((one) => one.name === mark.name && one.x.length);
  if (t < 1) {
    for (const mark of from.marks) {
      if (!to.marks.includes(mark) && !twin(mark, to)) drawMark(panel, mark, 1 - t);
    }
  }
  for (const mark of to.marks) {
    if (t === 1 || from.marks.includes(mark)) drawMark(panel, mark, 1);
    else if (twin(mark, from)) drawMark(panel, glide(twin(mark, from), mark, t), 1);
    else drawMark(panel, mark, t);
  }
  panel.end();
}

// Rings one row in every linked mark. With no row, the rings go.
export function ringRow(panel, { marks }, row) {
  const linked = marks.filter((mark) => mark.linked && row < mark.x.length);
  panel.ring(linked.map((mark) => placesOf(mark)[row]));
}
