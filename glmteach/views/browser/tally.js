// What the sampling explorer's data sets add up to, in numbers and in words.

import { fixed } from "./page.js";

export const grouped = (count) => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

// The first `count` data sets. `bars` maps a bar's number, from 0 at the truth, to its height.
export function tally({ status, z, covers }, count, bar) {
  const [bars, errors] = [new Map(), []];
  let [noMle, covered] = [0, 0];
  for (let k = 0; k < count; k++) {
    if (status[k] === "no_mle") noMle += 1;
    if (status[k] !== "converged") continue;
    const number = Math.round(z[k] / bar);
    bars.set(number, (bars.get(number) ?? 0) + 1);
    errors.push(z[k]);
    if (covers[k]) covered += 1;
  }
  const sorted = Float64Array.from(errors).sort();
  return { count, bars, errors: sorted, leftOut: count - errors.length, noMle, covered };
}

// A value on the coefficient's scale, to about a hundredth of its standard error.
export function valueText(value, se) {
  const decimals = Math.max(0, 2 - Math.floor(Math.log10(se) + 0.5));
  return decimals > 8 ? value.toExponential(3).replace(/^-/, "−") : fixed(value, decimals);
}
export const estimateText = ({ beta, se }, z) => valueText(beta + se * z, se);

export const headerOf = (noun) => ["", `${noun}s`, "left out", "mean", "SD", "coverage"];

export function tableOf(source, { errors, leftOut, covered }) {
  const [{ beta, se, noun }, used] = [source, errors.length];
  const mean = errors.reduce((sum, z) => sum + z, 0) / used;
  const sd = Math.sqrt(errors.reduce((sum, z) => sum + (z - mean) ** 2, 0) / (used - 1));
  const rate = covered / used;
  const error = Math.sqrt((rate * (1 - rate)) / used);
  return [
    headerOf(noun),
    [
      "drawn",
      grouped(used),
      grouped(leftOut),
      used > 0 ? estimateText(source, mean) : "",
      used > 1 ? valueText(se * sd, se) : "",
      used < 100 ? `${covered} of ${used}` : `${fixed(rate, 3)} ± ${fixed(error, 3)}`,
    ],
    ["theory", "", "", valueText(beta, se), valueText(se, se), "0.950"],
  ];
}

const FAILURES = {
  no_mle: "has no MLE: however far a fit goes, going further fits better",
  boundary: "has its maximum on the boundary, where the normal theory does not apply",
  not_converged: "has no maximum that the fit could find",
};

export function aboutOne(source, k) {
  const [name, { status, z, covers, noun }] = [`Data set ${grouped(k + 1)}`, source];
  if (status[k] !== "converged") {
    return `${name} ${FAILURES[status[k]]}. It is counted in the red bar, and left out of the rest.`;
  }
  const [low, estimate, high, truth] = [
    z[k] - source.margin(k),
    z[k],
    z[k] + source.margin(k),
    0,
  ].map((at) => estimateText(source, at));
  const verdict = `${covers[k] ? "covers" : "misses"} the true ${truth}`;
  return `${name} gives the ${noun} ${estimate}. Its 95% interval, ${low} to ${high}, ${verdict}.`;
}

// The shares of the errors that are past 1.96 standard errors, below and above.
export const tailShares = (errors) =>
  [-1, 1].map((side) => {
    const far = errors.filter((z) => side * z > 1.96);
    return `${fixed((100 * far.length) / errors.length, 1)}%`;
  });

export function aboutAll({ noun, penalised }, { count, errors, leftOut, noMle }) {
  const have = (many, what) => `${grouped(many)} ${many === 1 ? "has" : "have"} ${what}`;
  const lost = [];
  if (noMle) lost.push(have(noMle, "no MLE"));
  if (leftOut > noMle) lost.push(have(leftOut - noMle, "no ordinary maximum"));
  const none = penalised ? "all have a penalised estimate" : "all have an MLE";
  const failures = `Of ${grouped(count)} data sets, ${lost.join(" and ") || none}.`;
  if (errors.length === 0) return failures;
  const [below, above] = tailShares(errors);
  return `${failures} Past 1.96 of the theory's SE, the normal curve has 2.5% on each side; the ${noun}s have ${below} below and ${above} above. Coverage uses each fit's own SE.`;
}
