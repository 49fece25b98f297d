// Long work is done in short slices, so that the page is never blocked.

import { printed } from "./motion.js";

const SLICE = 8; // milliseconds

// A function that says whether this slice has time left. A page that is being printed cannot wait.
export function timeLeft() {
  const end = performance.now() + SLICE;
  return () => printed() || performance.now() < end;
}

// `again(true)` marks the widget as busy, and has it drawn once more. Drawing takes time too, so
// any `work(hasTime)` first gets a few slices, for as long as it says that more is left.
export function redrawer(root) {
  let [request, timer] = [0, 0];
  const redraw = () => {
    request = requestAnimationFrame(() => root.widget.redraw());
  };
  function carryOn(work, slices) {
    timer = setTimeout(() =>
      work(timeLeft()) && slices > 1 ? carryOn(work, slices - 1) : redraw(),
    );
  }
  return function again(busy, work) {
    cancelAnimationFrame(request);
    clearTimeout(timer);
    root.setAttribute("aria-busy", busy);
    if (work) carryOn(work, 6);
    else if (busy) redraw();
  };
}
