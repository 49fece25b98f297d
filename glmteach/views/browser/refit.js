// Thousands of fits of one line, with the package's verdicts: "converged", "no_mle" or "boundary".
//
// x rises from 0 to 1, and the unknowns are η at its two ends. The valid region is then a square,
// so a step that would leave it can simply stop at its edge, and slide along it.

import { rowOf } from "./families.js";
import { LINKS } from "./glm.js";

const INSIDE = 1e-11; // on the edge itself, a row's formulas would be 0/0
const TOUCHING = 1e-7; // an end this near to the edge is on it

// As in checks/separation.py: is there a place with all the rows on one side of it at the lowest
// mean that the link approaches, and all those on the other side at the highest?
function separated(y, lowest, highest) {
  const run = (from, by, holds) => {
    let count = 0;
    while (count < y.length && holds(y[from + by * count])) count += 1;
    return count;
  };
  const [isLow, isHigh, last] = [(one) => one <= lowest, (one) => one >= highest, y.length - 1];
  const rising = run(0, 1, isLow) + run(last, -1, isHigh);
  return Math.max(rising, run(0, 1, isHigh) + run(last, -1, isLow)) >= last;
}

// Newton's step with J's eigenvalues made positive, as in search/uphill.py. A held end stays put.
function uphillStep({ U, J: [a, b, d] }, held) {
  const least = 1e-12 * (Math.abs(a) + Math.abs(d)) + 1e-14;
  const over = (value) => 1 / Math.max(Math.abs(value), least);
  if (held[0] || held[1]) return [held[0] ? 0 : U[0] * over(a), held[1] ? 0 : U[1] * over(d)];
  const angle = Math.atan2(2 * b, a - d) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const along = (cos * U[0] + sin * U[1]) * over(a * cos * cos + 2 * b * cos * sin + d * sin * sin);
  const across =
    (cos * U[1] - sin * U[0]) * over(a * sin * sin - 2 * b * cos * sin + d * cos * cos);
  return [cos * along - sin * across, sin * along + cos * across];
}

// `fit(y)` gives the status, the ends, and for an ordinary maximum the slope and its standard error.
// It starts from the true `ends`. `seAtTruth()` is the slope's standard error by the theory.
export function refitter(truth, x, m) {
  const [row, link] = [rowOf(truth.family, truth.shape), LINKS[truth.link]];
  const [low, high] = [truth.region[0] ?? -Infinity, truth.region[1] ?? Infinity];
  const rises = link.g(0.4) < link.g(0.6);
  const lowest = rises && low === -Infinity ? link.h(low) : -Infinity;
  const highest = rises && high === Infinity ? link.h(high) : Infinity;
  const inside = (eta) => Math.min(Math.max(eta, low + INSIDE), high - INSIDE);

  function sumsAt(y, ends) {
    const sums = { ends, deviance: 0, pearson: 0, U: [0, 0], J: [0, 0, 0], I: [0, 0, 0] };
    const { U, J, I } = sums;
    for (let i = 0; i < x.length; i++) {
      const right = x[i];
      const left = 1 - right;
      const one = row(link, y[i], m, left * ends[0] + right * ends[1]);
      sums.deviance += one.deviance;
      if (one.pull !== 0) sums.pearson += (one.pull * one.pull) / one.weight; // else perhaps 0/0
      U[0] += one.pull * left;
      U[1] += one.pull * right;
      J[0] += one.curvature * left * left;
      J[1] += one.curvature * left * right;
      J[2] += one.curvature * right * right;
      I[0] += one.weight * left * left;
      I[1] += one.weight * left * right;
      I[2] += one.weight * right * right;
    }
    return sums;
  }

  function summit(y, start) {
    let here = sumsAt(y, start);
    for (let k = 0; k < 200; k++) {
      const { ends, U, deviance } = here;
      const held = ends.map((eta, j) => eta === inside(U[j] > 0 ? Infinity : -Infinity));
      const step = uphillStep(here, held);
      if (U[0] * step[0] + U[1] * step[1] < 1e-16 * (deviance + 0.1)) break;
      let size = 1;
      do {
        here = sumsAt(y, [inside(ends[0] + size * step[0]), inside(ends[1] + size * step[1])]);
        size /= 2;
      } while (!(here.deviance <= deviance + 1e-11 * (deviance + m)));
    }
    return here;
  }

  const slopeSe = ({ I: [a, b, d] }, phi) => Math.sqrt((phi * (a + 2 * b + d)) / (a * d - b * b));

  function fit(y) {
    if (separated(y, lowest, highest)) return { status: "no_mle" };
    const top = summit(y, truth.ends);
    const { ends } = top;
    if (ends.some((eta) => Math.min(eta - low, high - eta) < TOUCHING)) {
      return { status: "boundary", ends };
    }
    const phi = truth.fixed ? 1 : top.pearson / (x.length - 2);
    return { status: "converged", ends, estimate: ends[1] - ends[0], se: slopeSe(top, phi) };
  }
  return {
    fit,
    seAtTruth: () =>
      slopeSe(
        sumsAt(
          x.map(() => 0.5),
          truth.ends,
        ),
        truth.dispersion,
      ),
  };
}
