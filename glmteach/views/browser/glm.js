// The package's numerics, for two coefficients. The tests compare the two, step by step.

const { abs, exp, expm1, log, log1p, max, sqrt, PI } = Math;

// exp(x²) erfc(x) for x ≥ 0: a series near 0, and a continued fraction beyond.
function erfcx(x) {
  let value = x;
  if (x >= 2) {
    for (let k = 5 + Math.ceil(220 / x ** 2); k > 0; k--) value = x + k / 2 / value;
    return 1 / (sqrt(PI) * value);
  }
  for (let k = 1, term = x; term > 1e-17 * value; k++) {
    term *= (2 * x * x) / (2 * k + 1);
    value += term;
  }
  return exp(x * x) - (2 / sqrt(PI)) * value;
}

function logNormal(z) {
  const smaller = log(erfcx(abs(z) / sqrt(2)) / 2) - (z * z) / 2;
  return z < 0 ? smaller : log1p(-exp(smaller));
}

// The chance that χ² on one degree of freedom exceeds a statistic.
export const pValue = (statistic) => 2 * exp(logNormal(-sqrt(statistic)));

// `bend` is h″/h′. As in numerics/tails.py, `tails` gives log μ, h′/μ, log(1 − μ) and h′/(1 − μ), in
// forms that keep their digits where μ rounds to 0 or 1.
function linkOf(g, h, slope, bend, tails) {
  function asDefined(eta) {
    const [mu, rise] = [h(eta), slope(eta)];
    return [log(mu), rise / mu, log1p(-mu), rise / (1 - mu)];
  }
  return { g, h, slope, bend, tails: tails ?? asDefined };
}

const logOneMinusExp = (x) => (x < -1 ? log1p(-exp(x)) : log(-expm1(x)));

export const LINKS = {
  identity: linkOf(
    (mu) => mu,
    (eta) => eta,
    () => 1,
    () => 0,
  ),
  log: linkOf(
    log,
    exp,
    exp,
    () => 1,
    (eta) =>
      eta < 0 ? [eta, 1, logOneMinusExp(eta), 1 / expm1(-eta)] : [eta, 1, Number.NaN, Number.NaN],
  ),
  sqrt: linkOf(
    sqrt,
    (eta) => eta * eta,
    (eta) => 2 * eta,
    (eta) => 1 / eta,
  ),
  inverse: linkOf(
    (mu) => 1 / mu,
    (eta) => 1 / eta,
    (eta) => -1 / (eta * eta),
    (eta) => -2 / eta,
  ),
  inverse_squared: linkOf(
    (mu) => 1 / (mu * mu),
    (eta) => 1 / sqrt(eta),
    (eta) => -0.5 / (eta * sqrt(eta)),
    (eta) => -1.5 / eta,
  ),
  logit: linkOf(
    (mu) => log(mu / (1 - mu)),
    (eta) => 1 / (1 + exp(-eta)),
    (eta) => 1 / (2 + 2 * Math.cosh(eta)),
    (eta) => 2 / (1 + exp(eta)) - 1,
    (eta) => {
      const odds = exp(-abs(eta));
      const [shared, larger] = [log1p(odds), 1 / (1 + odds)];
      if (eta > 0) return [-shared, odds * larger, -eta - shared, larger];
      return [eta - shared, larger, -shared, odds * larger];
    },
  ),
  probit: linkOf(
    (mu) => zeroOf((z) => log(mu) - logNormal(z), -9, 9),
    (eta) => exp(logNormal(eta)),
    (eta) => exp((-eta * eta) / 2) / sqrt(2 * PI),
    (eta) => -eta,
    (eta) => {
      const scaled = erfcx(abs(eta) / sqrt(2)) / 2;
      const density = exp((-eta * eta) / 2);
      const [logFar, overFar] = [log(scaled) - (eta * eta) / 2, 1 / (scaled * sqrt(2 * PI))];
      const [logNear, overNear] = [log1p(-scaled * density), density / (1 - scaled * density)];
      if (eta < 0) return [logFar, overFar, logNear, overNear / sqrt(2 * PI)];
      return [logNear, overNear / sqrt(2 * PI), logFar, overFar];
    },
  ),
  cauchit: linkOf(
    (mu) => Math.tan(PI * (mu - 0.5)),
    (eta) => Math.atan2(1, -eta) / PI,
    (eta) => 1 / (PI * (1 + eta * eta)),
    (eta) => (-2 * eta) / (1 + eta * eta),
    (eta) => {
      const [yes, no] = [Math.atan2(1, -eta) / PI, Math.atan2(1, eta) / PI];
      const rise = 1 / (PI * (1 + eta * eta));
      return [log(yes), rise / yes, log(no), rise / no];
    },
  ),
  cloglog: linkOf(
    (mu) => log(-log1p(-mu)),
    (eta) => -expm1(-exp(eta)),
    (eta) => exp(eta - exp(eta)),
    (eta) => 1 - exp(Math.min(eta, 300)),
    (eta) => {
      const rate = exp(Math.min(eta, 300));
      if (eta < -40) return [eta, 1, -rate, rate];
      return [logOneMinusExp(-rate), rate / expm1(rate), -exp(eta), rate];
    },
  ),
};

// a log(a/b), which is 0 where a is 0.
export const timesLog = (a, logB) => (a === 0 ? 0 : a * (log(a) - logB));

// What a mean y of m responses contributes at η, under the names of rows.py. `size` is mμ²/V, the
// size of the numbers that the deviance is a difference of. families.js has the other families.
export function poissonRow(link, y, m, eta) {
  const tails = link.tails(eta);
  const mu = link.h(eta);
  const overMean = tails[1];
  const bend = link.bend(eta);
  return {
    mu,
    deviance: 2 * m * (timesLog(y, tails[0]) - (y - mu)),
    pull: m * (y - mu) * overMean,
    weight: m * mu * overMean * overMean,
    curvature: m * overMean * (y * (overMean - bend) + mu * bend),
    size: m * mu,
  };
}

export function binomialRow(link, y, m, eta) {
  const tails = link.tails(eta);
  const mu = exp(tails[0]);
  const overYes = tails[1];
  const overNo = tails[3];
  const bend = link.bend(eta);
  const weight = m * overYes * overNo;
  const curvature = m * (y * overYes * (overYes - bend) + (1 - y) * overNo * (overNo + bend));
  return {
    mu,
    deviance: 2 * m * (timesLog(y, tails[0]) + timesLog(1 - y, tails[2])),
    pull: m * (y * overYes - (1 - y) * overNo),
    weight,
    curvature: link === LINKS.logit ? weight : curvature, // far out, the difference loses its digits
    size: m * Math.min(mu, 1 - mu),
  };
}

// Where a falling function crosses zero, by bisection.
export function zeroOf(falling, from, to, halvings = 56) {
  let [low, high] = [from, to];
  for (let k = 0; k < halvings; k++) {
    const middle = (low + high) / 2;
    if (falling(middle) > 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

// A symmetric 2 x 2 matrix is [a, b, d]. Null where rounding would decide the answer.
function solve([a, b, d], [u, v]) {
  const [first, second] = [max(abs(a), abs(b)), max(abs(b), abs(d))];
  const determinant = (a / first) * (d / second) - (b / first) * (b / second);
  const answer = [
    ((d / second) * (u / first) - (b / first) * (v / second)) / determinant,
    ((a / first) * (v / second) - (b / second) * (u / first)) / determinant,
  ];
  return abs(determinant) > 4e-14 && answer.every(Number.isFinite) ? answer : null;
}

const inner = (a, b) => a.reduce((sum, one, i) => sum + one * b[i], 0);

// η = β₀ + β₁x + offset, for groups of size m. A model with no intercept gives its `first` column.
// η must be inside `region`. As in the package, U, J and I are for orthonormal columns.
export function lineModel(x, y, row, link, { m, offset, first, region } = {}) {
  m ??= x.map(() => 1);
  offset ??= x.map(() => 0);
  first ??= x.map(() => 1);
  const [low, high] = [region?.[0] ?? -Infinity, region?.[1] ?? Infinity];
  const [length, centre] = [Math.hypot(...first), inner(first, x) / inner(first, first)];
  const centred = x.map((one, i) => one - centre * first[i]);
  const spread = Math.hypot(...centred);
  const [level, tilt] = [first.map((one) => one / length), centred.map((one) => one / spread)];
  const add = (sums, w, i) => {
    sums[0] += w * level[i] * level[i];
    sums[1] += w * level[i] * tilt[i];
    sums[2] += w * tilt[i] * tilt[i];
  };
  const project = (sums, value, i) => {
    sums[0] += value * level[i];
    sums[1] += value * tilt[i];
  };
  function atPredictors(etas, beta) {
    const [U, J, I, weighted] = [
      [0, 0],
      [0, 0, 0],
      [0, 0, 0],
      [0, 0],
    ];
    let [deviance, size] = [0, 0];
    const rows = etas.map((eta, i) => {
      const one = row(link, y[i], m[i], eta);
      project(U, one.pull, i);
      const z = eta - offset[i] + (one.pull === 0 ? 0 : one.pull / one.weight);
      project(weighted, one.weight * z, i); // XᵀWz
      add(J, one.curvature, i);
      add(I, one.weight, i);
      deviance += low < eta && eta < high ? one.deviance : Infinity;
      size += one.weight * (eta * eta + offset[i] * offset[i]) + one.size;
      return one;
    });
    const valid = Number.isFinite(deviance);
    const noise = 8 * Number.EPSILON * (deviance + size); // what rounding alone can do to it
    return { beta, rows, U, J, I, weighted, noise, valid, deviance: valid ? deviance : Infinity };
  }
  return {
    at: (beta) =>
      atPredictors(
        x.map((one, i) => beta[0] * first[i] + beta[1] * one + offset[i]),
        beta,
      ),
    atMeans: (means) => atPredictors(means.map(link.g), null),
    toBeta: ([u, v]) => [u / length - (centre * v) / spread, v / spread],
    toOrthonormal: ([b0, b1]) => [(b0 + centre * b1) * length, b1 * spread],
    slopeVariance: (at) => solve(at.I, [0, 1])[1] / spread ** 2,
  };
}

const dot = (a, b) => a[0] * b[0] + a[1] * b[1];
const shifted = (beta, by, size = 1) => [beta[0] + size * by[0], beta[1] + size * by[1]];
const same = (a, b) => a[0] === b[0] && a[1] === b[1];
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

// The squared number of standard errors that a Newton step would move.
export const decrement = (at) => dot(solve(at.J, at.U) ?? [Infinity, Infinity], at.U);

// The next iterate, or null if there is no usable step. See control/safeguards.py.
export function step(model, old, method, safeguard) {
  if (!old.beta) return model.at(model.toBeta(solve(old.I, old.weighted)));
  const [here, information] = [model.toOrthonormal(old.beta), method === "newton" ? old.J : old.I];
  const solved = solve(information, method === "irls" ? old.weighted : old.U);
  const full = solved && method === "irls" ? shifted(solved, here, -1) : solved;
  const land = (change, size = 1) => model.at(model.toBeta(shifted(here, change, size)));
  const acceptable = (trial) => trial.deviance - old.deviance <= old.noise;
  const first = full && land(full);
  if (safeguard === "none" || (first && acceptable(first))) return first;

  if (safeguard === "halving") {
    if (!full || !(dot(old.U, full) > 0)) return null;
    for (let size = 0.5; !same(shifted(here, full, size), here); size /= 2) {
      const trial = land(full, size);
      if (acceptable(trial)) return { ...trial, size };
    }
    return null;
  }
  const [a, b, d] = information;
  let best = null;
  for (let extra = 1e-3 * max(abs(a), abs(b), abs(d), 1e-300); extra < 1e300; extra *= 4) {
    const change = solve([a + extra, b, d + extra], old.U);
    if (change && same(shifted(here, change), here)) break;
    const trial = change && dot(old.U, change) > 0 && land(change);
    if (trial && acceptable(trial) && !(best?.deviance <= trial.deviance)) best = trial;
    else if (best) break;
  }
  return best && { ...best, damped: true };
}

// The iterates from `start`, until `done(old, next)`, a failure or the limit.
export function climb(model, start, method, safeguard, limit, done) {
  const path = [start];
  while (path.length <= limit) {
    const old = path.at(-1);
    const next = step(model, old, method, safeguard);
    if (!next) return { path, ending: "stuck" };
    path.push(next);
    if (!next.valid) return { path, ending: "invalid" };
    if (done(old, next)) return { path, ending: "arrived" };
  }
  return { path, ending: "limit" };
}

// The maximum of a concave log-likelihood, to the last digit or so.
export function maximum(model, beta) {
  const settled = (old, next) => distance(old.beta, next.beta) < 1e-13;
  return climb(model, model.at(beta), "newton", "halving", 100, settled).path.at(-1);
}
