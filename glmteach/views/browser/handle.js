// A dot on a panel that the mouse, a finger or the arrow keys can move.

import { element } from "./page.js";

const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

// `dragged([x, y])` gets the pointer's place in the panel's units. `nudged(across, up)` gets a
// number of steps from the keyboard. With `anywhere`, a click on the panel brings the dot there.
export function handle(panel, name, { dragged, nudged, anywhere = false }) {
  const node = element(
    "svg:g",
    { class: "handle", role: "slider", tabindex: 0, "aria-label": name },
    element("svg:circle", { r: 24, class: "gt-reach" }), // wide enough for a finger
    element("svg:circle", { r: 10, class: "gt-knob" }),
  );
  panel.svg.append(node);
  let place = [0, 0];
  let grip = null; // from the pointer to the dot's centre, so that taking hold moves nothing

  function follow(event) {
    const [x, y] = panel.valueOf(event);
    dragged(panel.nearestInside([x + grip[0], y + grip[1]]));
  }
  function take(event, offset) {
    if (event.button !== 0) return;
    event.preventDefault();
    event.stopPropagation();
    grip = offset;
    node.setPointerCapture(event.pointerId);
    node.focus({ preventScroll: true, focusVisible: false });
    panel.svg.classList.add("gt-dragging");
  }
  node.addEventListener("pointerdown", (event) => {
    const [x, y] = panel.valueOf(event);
    take(event, [place[0] - x, place[1] - y]);
  });
  node.addEventListener("pointermove", (event) => grip && follow(event));
  node.addEventListener("lostpointercapture", () => {
    grip = null;
    panel.svg.classList.remove("gt-dragging");
  });
  // Without this the page scrolls. Elsewhere on the panel a finger must still scroll it.
  node.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
  if (anywhere) {
    panel.svg.addEventListener("pointerdown", (event) => {
      if (event.pointerType === "touch" || !panel.holds(panel.valueOf(event))) return;
      take(event, [0, 0]);
      if (grip) follow(event);
    });
  }
  node.addEventListener("keydown", (event) => {
    if (!KEYS[event.key]) return;
    event.preventDefault();
    nudged(...KEYS[event.key].map((steps) => (event.shiftKey ? 5 * steps : steps)));
  });

  // Puts the dot at a place. A screen reader is told `words`, and `value` within `range`.
  return function show(at, words, value = at[0], range = panel.x) {
    place = panel.nearestInside(at);
    node.setAttribute("transform", `translate(${panel.pixel(place)})`);
    const spoken = { text: words, now: value, min: range[0], max: range[1] };
    for (const [key, one] of Object.entries(spoken)) node.setAttribute(`aria-value${key}`, one);
  };
}
