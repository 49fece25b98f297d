// Draws the marks of marks.py on a panel, at rest or on their way from one view to the next.

export const GRID = [0, 2000]; // the ends of every axis, as in packing.py

const mix = (a, b, t) => a + t * (b - a);

// While a path draws itself, `upto` has a fraction, and the last place is on its way.
function placesOf({ kind, x, y, upto = x.length }) {
  const places = x.slice(0, Math.ceil(upto)).map((across, k) => [across, y[k]]);
  if (upto % 1 && places.length > 1) {
    const [last, next] = places.splice(-2);
    places.push(
      last,
      [0, 1].map((j) => mix(last[j], next[j], upto % 1)),
    );
  }
  return kind === "traveller" ? places.slice(-1) : places;
}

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
    return Number.isNaN(a) ? b : mix(a, b, t);
  });
}

function glide(from, to, t) {
  const size = from.size && to.size && blend(from.size, to.size, t);
  const [x, y] = [blend(from.x, to.x, t), blend(from.y, to.y, t)];
  const upto = from.upto === undefined ? to.upto : mix(from.upto, to.upto ?? x.length, t);
  return { ...to, x, y, size, upto, texts: null };
}

// An axis that zooms has other limits on the way. This gives a function for each of the two views,
// from its places to those of the moment. The width changes by a steady factor, as a lens does.
function lenses(from, to, t) {
  if (!from.limits || !to.limits || t === 1) return [(at) => at, (at) => at];
  const [before, after] = [from, to].map(({ limits: [low, high] }) => high - low);
  const width = before * (after / before) ** t;
  const done = Math.abs(after / before - 1) < 1e-3 ? t : (width - before) / (after - before);
  const start = mix(from.limits[0], to.limits[0], done);
  return [from, to].map(({ limits: [low, high] }) => {
    return (at) => (GRID[1] * (mix(low, high, at / GRID[1]) - start)) / width;
  });
}

const ticksOf = ({ ticks }, lens) =>
  ticks.map(([at, text]) => [lens(at), text]).filter(([at]) => at >= GRID[0] && at <= GRID[1]);

// The panel at a share t of the way between two of its views.
export function drawBetween(panel, from, to, t) {
  const [across, up] = [lenses(from.x, to.x, t), lenses(from.y, to.y, t)];
  const seen = (mark, side) =>
    mark.kind === "note" ? mark : { ...mark, x: mark.x.map(across[side]), y: mark.y.map(up[side]) };
  const nearer = t < 0.5 ? 0 : 1;
  const { title, x, y } = [from, to][nearer];
  const [xTicks, yTicks] = [ticksOf(x, across[nearer]), ticksOf(y, up[nearer])];
  Object.assign(panel, { title, xLabel: x.label, yLabel: y.label, bare: [x.hidden, y.hidden] });
  panel.begin({ x: GRID, y: GRID, xTicks, yTicks, key: [title, x, y, xTicks, yTicks] });
  const twin = (mark, { marks }) =>
    mark.name && mark.x.length && marks.find((one) => one.name === mark.name && one.x.length);
  const zooming = String([from.x.limits, from.y.limits]) !== String([to.x.limits, to.y.limits]);
  const stays = (mark) =>
    from.marks.includes(mark) && to.marks.includes(mark) && (!zooming || mark.kind === "note");
  if (t < 1) {
    for (const mark of from.marks) {
      if (!stays(mark) && !twin(mark, to)) drawMark(panel, seen(mark, 0), 1 - t);
    }
  }
  for (const mark of to.marks) {
    const old = twin(mark, from);
    if (t === 1 || stays(mark)) drawMark(panel, mark, 1);
    else if (old) drawMark(panel, glide(seen(old, 0), seen(mark, 1), t), 1);
    else drawMark(panel, seen(mark, 1), t);
  }
  panel.end();
}

// Rings one row in every linked mark. With no row, the rings go.
export function ringRow(panel, { marks }, row) {
  const linked = marks.filter((mark) => mark.linked && row < mark.x.length);
  panel.ring(linked.map((mark) => placesOf(mark)[row]));
}
