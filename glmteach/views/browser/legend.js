// The markers, and the legend's picture of each.

import { element } from "./page.js";

export const SHAPES = {
  dot: "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  triangle: "m0-6l6 10h-12z",
  square: "m-6-6h12v12h-12z",
  diamond: "m0-6l6 6-6 6-6-6z",
  cross: "m-8 0h16m-8-8v16",
  star: "m0-10l2.4 6.8 7.1.1-5.7 4.3 2.1 6.9-5.9-4.1-5.9 4.1 2.1-6.9-5.7-4.3 7.1-.1z",
};
export const MARKERS = { newton: "triangle", fisher: "square", irls: "dot" }; // as in drawing/style.py

// A legend's entry: a line of this class, with a marker if it has one. A marker stands alone,
// unless the look is a method's or has the word "joined".
export function swatch(look, text, shape = MARKERS[look]) {
  const picture = element("svg:svg", { viewBox: "0 0 30 20", "aria-hidden": true });
  const line = look.includes("area")
    ? "M3 2h24v16h-24z"
    : shape && !MARKERS[look] && !look.includes("joined")
      ? ""
      : "M0 10h30";
  picture.append(element("svg:path", { class: `gt-line ${look}`, d: line }));
  if (look.includes("fails")) picture.firstChild.setAttribute("d", hatching(look));
  if (shape)
    picture.append(
      element("svg:path", { class: `gt-mark ${look} ${shape}`, d: `M15 10${SHAPES[shape]}` }),
    );
  return element("span", {}, picture, text);
}

const hatching = (look) =>
  [0, 7, 14].map((x) => (look.includes("newton") ? `M${x} 18l16-16` : `M${x} 2l16 16`)).join("");
