// Every built-in family, as what one row contributes. See families.py and rows.py.

import { binomialRow, poissonRow, timesLog } from "./glm.js";

// The textbook's formulas, from V(μ), V′(μ) and the unit deviance.
function textbookRow(variance, variancePrime, unitDeviance) {
  return (link, y, m, eta) => {
    const mu = link.h(eta);
    const slope = link.slope(eta);
    const thetaPrime = slope / variance(mu);
    const thetaDoublePrime = thetaPrime * (link.bend(eta) - variancePrime(mu) * thetaPrime);
    return {
      mu,
      deviance: m * unitDeviance(y, mu),
      pull: m * (y - mu) * thetaPrime,
      weight: m * slope * thetaPrime,
      curvature: m * (slope * thetaPrime - (y - mu) * thetaDoublePrime),
      size: (m * mu * mu) / variance(mu),
    };
  };
}

const gaussianRow = textbookRow(
  () => 1,
  () => 0,
  (y, mu) => (y - mu) * (y - mu),
);
const gammaRow = textbookRow(
  (mu) => mu * mu,
  (mu) => 2 * mu,
  (y, mu) => 2 * (y / mu - 1 - Math.log(y / mu)),
);
const inverseGaussianRow = textbookRow(
  (mu) => mu * mu * mu,
  (mu) => 3 * mu * mu,
  (y, mu) => ((y / mu - 1) * (y / mu - 1)) / y,
);

// V = μ/q with q = k/(k + μ). As in evaluation/variants.py, nothing divides by a tiny mean.
function negativeBinomialRow(k) {
  return (link, y, m, eta) => {
    const overMean = link.tails(eta)[1];
    const mu = link.h(eta);
    const thetaPrime = overMean / (1 + mu / k);
    const gap = link.bend(eta) - overMean;
    const change = (y - mu) / (mu + k);
    const logRatio = change > -0.5 ? Math.log1p(change) : Math.log((y + k) / (mu + k));
    return {
      mu,
      deviance: 2 * m * (timesLog(y, Math.log(mu)) - (y + k) * logRatio),
      pull: m * (y - mu) * thetaPrime,
      weight: m * mu * thetaPrime * overMean,
      curvature: m * thetaPrime * (y * ((thetaPrime * mu) / k - gap) + mu * (gap + thetaPrime)),
      size: m * (y + mu / (1 + mu / k)),
    };
  };
}

// The function `row(link, y, m, η)` of a family. Only the negative binomial has a `shape`.
export function rowOf(family, shape) {
  return {
    gaussian: gaussianRow,
    poisson: poissonRow,
    quasipoisson: poissonRow,
    negative_binomial: negativeBinomialRow(shape),
    binomial: binomialRow,
    quasibinomial: binomialRow,
    gamma: gammaRow,
    exponential: gammaRow,
    inverse_gaussian: inverseGaussianRow,
  }[family];
}
