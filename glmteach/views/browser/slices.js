// Long work is done a slice in each frame, so that the page is never blocked.

import { printed } from "./motion.js";

const SLICE = 10; // milliseconds

// A function that says whether this frame has time left. A page that is being printed cannot wait.
export function timeLeft() {
  const end = performance.now() + SLICE;
  return () => printed() || performance.now() < end;
}

// `again(true)` marks the widget as busy, and has it drawn once more in the next frame.
export function redrawer(root) {
  let request = 0;
  return function again(busy) {
    cancelAnimationFrame(request);
    root.setAttribute("aria-busy", busy);
    if (busy) request = requestAnimationFrame(() => root.widget.redraw());
  };
}
