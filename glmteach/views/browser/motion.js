// Smooth motion, which a reader who asks for less never sees.

let printing = false;
addEventListener("beforeprint", () => {
  printing = true;
});
addEventListener("afterprint", () => {
  printing = false;
});

export const printed = () => printing;
export const motionless = () => printing || matchMedia("(prefers-reduced-motion: reduce)").matches;

// Calls `paint(t)` in each frame, with t easing from 0 to 1, and then `done()`. With no motion
// it does both at once, with t = 1. It returns a function that abandons the rest.
export function animate(milliseconds, paint, done = () => {}) {
  const began = performance.now();
  let request = 0;
  function tick() {
    const t = motionless() ? 1 : Math.min((performance.now() - began) / milliseconds, 1);
    paint(t * t * (3 - 2 * t));
    if (t < 1) request = requestAnimationFrame(tick);
    else done();
  }
  tick();
  return () => cancelAnimationFrame(request);
}
