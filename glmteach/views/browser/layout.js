// What every widget has: controls, panels that fit the screen, and a caption.

import { caption } from "./caption.js";
import { clamp, element } from "./page.js";

const PHONE_HEIGHT = 470; // of all the panels together, so that the widget is whole on one screen
const SLIDE_ZOOM = 1.15;

// On a narrow screen the first of three panels has a row to itself, and the others share one.
function phoneRows(count) {
  const all = [...Array(count).keys()];
  if (count <= 2) return all.map((k) => [k]);
  return count === 3 ? [[0], [1, 2]] : [all.slice(0, 2), all.slice(2)];
}

// Gives each panel its size and its place, and says whether that changed anything.
// `tall` is for a slide: a factor for their height. They are also made narrower, to enlarge the type.
function arrange(box, panels, rows, phone, tall) {
  const total = (row) => row.reduce((sum, k) => sum + panels[k].usual.width, 0);
  const [widest, pixels] = [Math.max(...rows.map(total)), box.parentElement.clientWidth];
  const narrow = pixels > 0 && pixels < 0.66 * widest;
  const zoom = tall ? SLIDE_ZOOM : 1;
  const across = narrow ? 20 * Math.round(clamp(1.15 * pixels, 380, 700) / 20) : widest / zoom;
  if (box.dataset.size === `${across} ${tall}`) return false;
  box.dataset.size = `${across} ${tall}`;
  box.style.setProperty("--across", across);
  box.parentElement.classList.toggle("gt-narrow", narrow);
  const grid = narrow ? phone : rows;
  for (const row of grid) {
    for (const k of row) {
      const { width, height } = panels[k].usual;
      if (narrow)
        panels[k].resize(across / row.length, Math.min(height, PHONE_HEIGHT / grid.length), true);
      else panels[k].resize(width / zoom, (height * (tall ?? 1)) / zoom, false);
      panels[k].node.style.width = `${(99.9 * panels[k].width) / across}%`;
      panels[k].node.style.order = grid.flat().indexOf(k);
    }
  }
  return true;
}

// `draw(state)` redraws the panels. It returns the caption's `words`, `table` and `legend` entries,
// and whatever else it computed. `room` lists the largest captions that it can return.
// `rows` and `phone` list the panels of each row, on a wide screen and on a narrow one.
//
// The result has the state, and `update` to change some of it. `set` does that under the names of
// the Python controls. `step` moves the iteration, and `rewind` makes the changes in `first`.
// `redraw` draws the same state again, and does not tell the speaker's window. `stretch` is for a slide.
export function layout(root, options) {
  const { invitation, controls, panels, state, draw, set, room = [], first = { k: 0 } } = options;
  const rows = options.rows ?? [[...panels.keys()]];
  const phone = options.phone ?? phoneRows(panels.length);
  const part = (look, ...children) => element("div", { class: look }, ...children);
  const [box, below] = [part("gt-panels", ...panels.map((panel) => panel.node)), caption(room)];
  root.append(
    part("gt-controls", ...controls.map((control) => control.node)),
    element("p", { class: "gt-invitation" }, invitation),
    box,
    ...below.nodes,
  );

  function redraw() {
    const result = draw(state);
    for (const panel of panels) panel.end();
    below.show(result);
    return result;
  }
  function update(changes) {
    Object.assign(state, changes);
    const result = redraw();
    root.dispatchEvent(new Event("glmteach-change"));
    return result;
  }
  arrange(box, panels, rows, phone);
  update({});
  let tall;
  const refit = () => arrange(box, panels, rows, phone, tall) && update({});
  function stretch(factor) {
    tall = factor;
    if (arrange(box, panels, rows, phone, tall)) redraw();
  }
  // In the next frame, since a change of size inside the observer is reported as an error.
  new ResizeObserver(() => requestAnimationFrame(refit)).observe(root);
  const { step } = controls.find((control) => control.step) ?? {};
  const rewind = step && (() => update(first));
  return { state, update, redraw, stretch, set: set ?? update, step, rewind };
}
