// The data sets of the sampling explorer: drawn and fitted here, or a fit's own, from Python.
//
// Both kinds have the true value `beta` and its `se` by the theory. For each data set so far they
// have its `status`, its error `z` in those standard errors, and whether its interval `covers`.
// `grow` adds data sets, and says if more are wanted. Where `has(k)`, there are also the
// `responses`, the `fitted` means, and the `margin` on each side of the 95% interval, in the units
// of z. A data set is `typical` if it was not picked for its estimate.

import { LINKS } from "./glm.js";
import { spaced } from "./page.js";
import { drawerOf, Stream } from "./random.js";
import { refitter } from "./refit.js";

export function drawnReplicates(given, { truth: name, n, m, round }) {
  const truth = given.truths[name];
  const [x, along] = [spaced(0, 1, n), spaced(0, 1, 41)];
  const mean = (ends, at) => LINKS[truth.link].h((1 - at) * ends[0] + at * ends[1]);
  const curve = (ends) => along.map((at) => [at, mean(ends, at)]);
  const means = x.map((at) => mean(truth.ends, at));
  const { fit, seAtTruth } = refitter(truth, x, m);
  const seWith = (rows) => refitter(truth, spaced(0, 1, rows), 1).seAtTruth();
  const [beta, se] = [truth.ends[1] - truth.ends[0], seAtTruth()];
  const quantile = given.quantiles[n][Number(truth.fixed)];

  const [stream, draw] = [new Stream(given.stream, round), drawerOf(truth, m)];
  const starts = [[...stream.state]]; // so that a data set can be drawn again
  const [fits, status, z, covers] = [[], [], [], []];
  function responses(k) {
    stream.state.set(starts[k]);
    return means.map((mu) => draw(stream, mu));
  }
  function grow(wanted, hasTime) {
    while (fits.length < wanted) {
      const one = fit(responses(fits.length));
      starts.push([...stream.state]);
      fits.push(one);
      status.push(one.status);
      z.push((one.estimate - beta) / se);
      covers.push(Math.abs(one.estimate - beta) <= quantile * one.se);
      if (!hasTime()) break;
    }
    return fits.length < wanted;
  }
  return {
    noun: "slope",
    axis: "slope",
    truthText: `the truth: ${truth.text}`,
    labels: ["x", m === 1 ? "y" : `y, the mean of ${m}`],
    limits: [[-0.05, 1.05], truth.limits],
    joined: true,
    beta,
    se,
    usualSe: seWith(given.usualN),
    rawReach: given.reach * seWith(given.ns[0]),
    status,
    z,
    covers,
    grow,
    has: () => true,
    typical: () => true,
    x,
    means,
    truth: curve(truth.ends),
    responses,
    // With no MLE, the curves of ever higher likelihood come ever nearer to every point.
    fitted: (k) => (fits[k].ends ? curve(fits[k].ends) : responses(k).map((y, i) => [x[i], y])),
    margin: (k) => (quantile * fits[k].se) / se,
  };
}

// See `for_browser` in replicates.py. Each round begins at another of the first data sets.
export function savedReplicates({ saved, most, reach }, { coefficient, round }) {
  const { x, along, sets, limits, levels } = saved;
  const own = saved.coefficients.find(({ name }) => name === coefficient);
  const order = Array.from(
    { length: most },
    (_, k) => (k + ((11 * round) % (saved.first - 10))) % most,
  );
  const values = (heights) => heights.map((h) => limits[0] + ((limits[1] - limits[0]) * h) / 1000);
  const places = (heights) => values(heights).map((y, i) => [along[i], y]);
  const status = order.map((k) => saved.statuses[saved.codes[k]]);
  const errorOf = (k) => own.intervals[k]?.[0] ?? (own.hundredths[k] + 0.5) / 100;
  return {
    noun: "estimate",
    axis: `coefficient of ${coefficient}`,
    truthText: "the truth: your fit",
    penalised: saved.penalised,
    labels: saved.labels,
    limits: [saved.xLimits, limits],
    xTicks: levels?.map((level, k) => [k, level]),
    joined: saved.joined,
    beta: own.beta,
    se: own.se,
    usualSe: own.se,
    rawReach: reach * own.se,
    status,
    z: order.map((one, k) => (status[k] === "converged" ? errorOf(one) : Number.NaN)),
    covers: order.map((k) => own.covers[k] === "1"),
    grow: () => false,
    has: (k) => order[k] in sets,
    typical: (k) => order[k] < saved.first,
    x,
    means: values(saved.means),
    truth: places(saved.truth),
    responses: (k) => values(sets[order[k]][0]),
    fitted: (k) => places(sets[order[k]][1]),
    margin: (k) => own.intervals[order[k]][1],
  };
}
