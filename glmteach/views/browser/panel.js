// One plot: axes, marks placed in the data's units, and the numbers of what is pointed at.

import { MARKERS, SHAPES } from "./legend.js";
import { clamp, element, fixed, longest, setText } from "./page.js";

// Text cut to fit a width, at so many units for each letter.
function cut(text, width, each) {
  const [letters, most] = [[...text], Math.max(Math.floor(width / each), 4)];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

export function roundTicks([low, high]) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 6));
  const gap = [1, 2, 5, 10].map((k) => k * power).find((size) => (high - low) / size <= 6.5);
  const ticks = [];
  for (let k = Math.ceil(low / gap); k * gap <= high; k++) {
    ticks.push([k * gap, fixed(k * gap, Math.max(0, Math.ceil(-Math.log10(gap) - 1e-9)))]);
  }
  return ticks;
}

export class Panel {
  // `left` is the room for the y axis. On a narrow screen, layout.js gives the panel another size.
  constructor(title, xLabel, yLabel, width = 340, height = 300, left = 60) {
    Object.assign(this, { title, xLabel, yLabel, usual: { width, height, left }, tips: [] });
    [this.axes, this.fixedLayer, this.movingLayer] = [0, 1, 2].map(() => element("svg:g"));
    this.rings = element("svg:path", { class: "gt-ring" });
    // An inner svg clips what it holds, and needs no id to do it.
    this.inside = element("svg:svg", {}, this.fixedLayer, this.movingLayer, this.rings);
    this.picture = element("svg:g", { role: "img" }, this.axes, this.inside);
    this.svg = element("svg:svg", { role: "group" }, this.picture);
    this.tip = element("div", { class: "gt-tip", role: "tooltip", hidden: "" });
    this.node = element("div", { class: "gt-panel" }, this.svg, this.tip);
    this.resize(width, height, false);
    for (const name of ["pointermove", "pointerdown"]) {
      this.svg.addEventListener(name, (event) => this.point(event));
    }
    this.svg.addEventListener("pointerleave", (event) => {
      if (event.pointerType === "touch") return;
      this.tip.hidden = true;
      this.pointed?.(undefined);
    });
  }

  resize(width, height, narrow) {
    const [left, right, top, bottom] = narrow
      ? [Math.min(this.usual.left, width / 2.3), 8, 26, 40]
      : [this.usual.left, 14, 30, 44];
    Object.assign(this, { width, height, narrow, drawnFor: null });
    this.box = { x: left, y: top, width: width - left - right, height: height - top - bottom };
    this.svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    const viewBox = Object.values(this.box).join(" ");
    for (const [name, value] of Object.entries({ ...this.box, viewBox })) {
      this.inside.setAttribute(name, value);
    }
  }

  // Begins a redraw. The axes and `backdrop` are drawn again only if the limits or `key` changed.
  begin({ x, y, xTicks, yTicks, key }, backdrop = () => {}) {
    const now = JSON.stringify([x, y, key]);
    if (now !== this.drawnFor) {
      Object.assign(this, { x, y, drawnFor: now });
      this.use(this.axes);
      this.drawAxes(xTicks ?? roundTicks(x), yTicks ?? roundTicks(y));
      this.use(this.fixedLayer);
      backdrop();
    }
    this.use(this.movingLayer);
    this.tips = [];
    this.ring([]);
    this.tip.hidden = true;
  }

  // Elements are reused from one drawing to the next, which is much quicker than making them.
  use(layer) {
    this.end();
    this.layer = layer;
    this.spare = layer.firstChild;
  }

  place(tag, attributes) {
    const fits = this.spare?.tagName === tag;
    const node = fits ? this.spare : this.layer.insertBefore(element(`svg:${tag}`), this.spare);
    if (fits) this.spare = node.nextSibling;
    for (const [name, value] of Object.entries(attributes)) {
      if (node.getAttribute(name) !== value) node.setAttribute(name, value);
    }
    return node;
  }

  // Ends a redraw: what was not drawn again is removed.
  end() {
    while (this.spare) {
      const unused = this.spare;
      this.spare = unused.nextSibling;
      unused.remove();
    }
  }

  drawAxes(xTicks, yTicks) {
    const { x, y, width, height } = this.box;
    const [noX, noY] = this.bare ?? [];
    let d = `M${x} ${y}${noY ? "m0 " : "v"}${height}${noX ? "" : `h${width}`}`;
    // Where the ticks' texts would touch, only every second or third is written.
    const across = xTicks.map(([value]) => this.pixel([value, this.y[0]])[0]);
    const texts = xTicks.map(([, text]) => text.split("\n").map((part) => cut(part, 14, 1)));
    const half = (k) => 3.4 * longest(texts[k] ?? []).length + 2;
    const crowded = (every) =>
      across.some((at, k) => {
        const next = k + every;
        return k % every === 0 && Math.abs(across[next] - at) < half(k) + half(next);
      });
    let every = 1;
    while (crowded(every)) every++;
    across.forEach((at, k) => {
      d += `M${at} ${y + height}v4`;
      if (k % every) return;
      for (const [line, part] of texts[k].entries()) {
        this.write([at, y + height + 17 + 13 * line], part, "gt-tick middle");
      }
    });
    for (const [value, text] of yTicks) {
      const [, at] = this.pixel([this.x[0], value]);
      d += `M${x} ${at}h-4`;
      this.write([x - 6, at + 4], cut(text, 14, 1), "gt-tick end");
    }
    this.path(d, "gt-line thin ink");
    this.picture.setAttribute("aria-label", this.title);
    const each = this.narrow ? 7.7 : 8.6;
    const indent = clamp(this.width - each * this.title.length, 2, Math.max(x - 20, 2));
    const title = this.write([indent, 16], cut(this.title, this.width, 5.8), "gt-title");
    title.style.setProperty("--squeeze", Math.min(1, this.width / (each * this.title.length + 4)));
    const middle = Math.min(x + width / 2, this.width - 3.4 * this.xLabel.length);
    const under = [Math.max(middle, this.width / 2), this.height - 6];
    this.write(under, cut(this.xLabel, this.width, 6.6), "middle");
    this.write([12, y + height / 2], cut(this.yLabel, height + 50, 6.6), "middle", -90);
  }

  pixel([x, y]) {
    const across = (x - this.x[0]) / (this.x[1] - this.x[0]) - 0.5;
    const up = clamp((y - this.y[0]) / (this.y[1] - this.y[0]) - 0.5, -1e300, 1e300);
    // Browsers do not draw to a place that is millions of pixels away. This keeps its direction.
    const shrink = Math.max(1, Math.abs(across) / 100, Math.abs(up) / 100);
    const { x: left, y: top, width, height } = this.box;
    return [left + width * (0.5 + across / shrink), top + height * (0.5 - up / shrink)];
  }

  // Measured on the screen, since a slide is scaled.
  pixelOf(event) {
    const { left, top, width } = this.svg.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top].map((gap) => (gap * this.width) / width);
  }

  valueOf(event) {
    const [[across, down], { x, y, width, height }] = [this.pixelOf(event), this.box];
    return [
      this.x[0] + ((across - x) / width) * (this.x[1] - this.x[0]),
      this.y[1] - ((down - y) / height) * (this.y[1] - this.y[0]),
    ];
  }

  nearestInside([x, y]) {
    return [clamp(x, ...this.x), clamp(y, ...this.y)];
  }

  holds([x, y]) {
    return x >= this.x[0] && x <= this.x[1] && y >= this.y[0] && y <= this.y[1];
  }

  path(d, look) {
    return this.place("path", { d, class: look });
  }

  write([x, y], text, look = "", turn = 0) {
    const transform = `translate(${x} ${y}) rotate(${turn})`;
    const node = this.place("text", { transform, class: look });
    setText(node, text);
    return node;
  }

  // One path through each list of places.
  lines(lists, look) {
    const through = (places) => {
      const pixels = places
        .map((place) => this.pixel(place))
        .filter(([x, y]) => !Number.isNaN(x + y));
      return pixels.map(([x, y], k) => `${k ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");
    };
    return this.path(lists.map(through).join(""), `gt-line ${look}`);
  }

  line(places, look) {
    return this.lines([places], look);
  }

  curve(f, look, [from, to] = this.x, count = 90) {
    const across = Array.from({ length: count + 1 }, (_, k) => from + ((to - from) * k) / count);
    return this.line(
      across.map((x) => [x, f(x)]),
      look,
    );
  }

  vertical(x, look) {
    return this.line(
      this.y.map((y) => [x, y]),
      look,
    );
  }

  horizontal(y, look) {
    return this.line(
      this.x.map((x) => [x, y]),
      look,
    );
  }

  rectangle([x0, y0], [x1, y1], look) {
    return this.line(
      [
        [x0, y0],
        [x1, y0],
        [x1, y1],
        [x0, y1],
      ],
      `area ${look}`,
    );
  }

  arrow(from, to, look) {
    const [[x0, y0], [x1, y1]] = [this.pixel(from), this.pixel(to)];
    const [angle, size] = [
      Math.atan2(y1 - y0, x1 - x0),
      Math.min(11, Math.hypot(x1 - x0, y1 - y0)),
    ];
    const barb = (turn) =>
      `${x1 - size * Math.cos(angle + turn)} ${y1 - size * Math.sin(angle + turn)}`;
    return this.path(
      `M${x0} ${y0}L${x1} ${y1}M${barb(0.5)}L${x1} ${y1}L${barb(-0.5)}`,
      `gt-line ${look}`,
    );
  }

  // A marker, with the words that pointing at it shows. A method's look brings its own shape.
  mark(place, look, tip, shape = MARKERS[look.split(" ")[0]] ?? "dot") {
    if (!this.holds(place)) return;
    const [x, y] = this.pixel(place);
    this.path(`M${x.toFixed(1)} ${y.toFixed(1)}${SHAPES[shape]}`, `gt-mark ${look}`);
    if (tip) this.explain(place, tip);
  }

  // Many markers as one path. `radii` has one radius for all the dots, or one for each.
  dots(places, look, radii = [4], shape = "dot") {
    const outlines = places.map((place, k) => {
      if (!this.holds(place)) return "";
      const [[x, y], r] = [this.pixel(place), Number((radii[k] ?? radii[0]).toFixed(1))];
      const round = `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
      return `M${x.toFixed(1)} ${y.toFixed(1)}${shape === "dot" ? round : SHAPES[shape]}`;
    });
    return this.path(outlines.join(""), `gt-mark ${look} ${shape}`);
  }

  // Pointing at this place shows the tip, and passes `row` to `this.pointed`, if there is one.
  explain(place, tip, row) {
    this.tips.push({ pixel: this.pixel(place), tip, row });
  }

  ring(places) {
    const inView = places.filter((place) => this.holds(place));
    const round = "m-10 0a10 10 0 1 0 20 0a10 10 0 1 0-20 0";
    const rings = inView.map((place) => `M${this.pixel(place)}${round}`);
    const known = places.filter(([x, y]) => !Number.isNaN(x + y));
    const joins = known.map((place, k) => `${k ? "L" : "M"}${this.pixel(place)}`);
    this.rings.setAttribute("d", [...rings, ...joins].join(""));
  }

  label(place, text, look = "") {
    return this.write(this.pixel(place), text, `gt-label ${look}`);
  }

  point(event) {
    const [x, y] = this.pixelOf(event);
    const gap = ({ pixel }) => Math.hypot(pixel[0] - x, pixel[1] - y);
    const nearest = Math.min(...this.tips.map(gap));
    this.tip.hidden = nearest > 14 || this.svg.classList.contains("gt-dragging");
    if (this.tip.hidden) return this.pointed?.(undefined);
    const here = this.tips.filter((one) => gap(one) < nearest + 0.5).slice(0, 3);
    const row = here.find((one) => one.row !== undefined)?.row;
    this.pointed?.(row);
    this.tip.textContent = [...new Set(here.map((one) => one.tip))].join("\n");
    // A row is ringed in several places, so its tip stands over the plot and hides none of them.
    const [above, foot] = row === undefined ? [y > this.height / 2, y - 18] : [true, this.box.y];
    this.tip.style.top = above ? "" : `${(100 * (y + 18)) / this.height}%`;
    this.tip.style.bottom = above ? `${100 - (100 * foot) / this.height}%` : "";
  }
}
