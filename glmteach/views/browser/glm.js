// The package's numerics, for an intercept and a slope. The tests compare the two, step by step.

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

// As in numerics/tails.py, `at` gives log μ, log(1 − μ), log h′ and h″/h′, which keep their digits.
export const LINKS = {
  identity: { g: (mu) => mu, h: (eta) => eta, at: (eta) => [log(eta), Number.NaN, 0, 0] },
  log: { g: log, h: exp, at: (eta) => [eta, Number.NaN, eta, 1] },
  sqrt: {
    g: sqrt,
    h: (eta) => eta * eta,
    at: (eta) => [2 * log(eta), Number.NaN, log(2 * eta), 1 / eta],
  },
  logit: {
    g: (mu) => log(mu / (1 - mu)),
    h: (eta) => 1 / (1 + exp(-eta)),
    at(eta) {
      const shared = log1p(exp(-abs(eta)));
      const yes = Math.min(eta, 0) - shared;
      const no = Math.min(-eta, 0) - shared;
      return [yes, no, yes + no, -Math.tanh(eta / 2)];
    },
  },
  probit: {
    g: (mu) => zeroOf((z) => log(mu) - logNormal(z), -9, 9),
    h: (eta) => exp(logNormal(eta)),
    at: (eta) => [logNormal(eta), logNormal(-eta), -(eta * eta + log(2 * PI)) / 2, -eta],
  },
  cloglog: {
    g: (mu) => log(-log1p(-mu)),
    h: (eta) => -expm1(-exp(eta)),
    at(eta) {
      const rate = exp(Math.min(eta, 300));
      const yes = eta < -40 ? eta : rate > 1 ? log1p(-exp(-rate)) : log(-expm1(-rate));
      return [yes, -rate, eta - rate, 1 - rate];
    },
  },
};

const timesLog = (a, logB) => (a === 0 ? 0 : a * (log(a) - logB));

// What a mean y of m responses contributes at η, under the names of rows.py.
export function poissonRow(link, y, m, eta) {
  const [logMean, , logSlope, overSlope] = link.at(eta);
  const [mu, overMean] = [link.h(eta), exp(logSlope - logMean)];
  return {
    mu,
    deviance: 2 * m * (timesLog(y, logMean) - (y - mu)),
    pull: m * (y - mu) * overMean,
    weight: m * mu * overMean * overMean,
    curvature: m * overMean * (y * (overMean - overSlope) + mu * overSlope),
  };
}

export function binomialRow(link, y, m, eta) {
  const [yes, no, logSlope, overSlope] = link.at(eta);
  const overNo = link === LINKS.cloglog ? -no : exp(logSlope - no); // there both logs are huge
  const overYes = exp(logSlope - yes);
  return {
    mu: exp(yes),
    deviance: 2 * m * (timesLog(y, yes) + timesLog(1 - y, no)),
    pull: m * (y * overYes - (1 - y) * overNo),
    weight: m * overYes * overNo,
    curvature: m * (y * overYes * (overYes - overSlope) + (1 - y) * overNo * (overNo + overSlope)),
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

// η = β₀ + β₁x. As in the package, U, J and I are for orthonormal columns.
export function lineModel(x, y, row, link) {
  const centre = x.reduce((sum, one) => sum + one) / x.length;
  const [level, spread] = [1 / sqrt(x.length), Math.hypot(...x.map((one) => one - centre))];
  const tilt = x.map((one) => (one - centre) / spread);
  const add = (sums, w, q) => {
    sums[0] += w * level * level;
    sums[1] += w * level * q;
    sums[2] += w * q * q;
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
      const one = row(link, y[i], 1, eta);
      [level, tilt[i]].forEach((q, j) => {
        U[j] += q * one.pull;
        weighted[j] += q * (one.weight * eta + one.pull); // XᵀWz
      });
      add(J, one.curvature, tilt[i]);
      add(I, one.weight, tilt[i]);
      deviance += one.deviance;
      size += one.weight * eta * eta + one.mu;
      return one;
    });
    const valid = Number.isFinite(deviance);
    const noise = 8 * Number.EPSILON * (deviance + size); // what rounding alone can do to it
    return { beta, rows, U, J, I, weighted, noise, valid, deviance: valid ? deviance : Infinity };
  }
  return {
    at: (beta) =>
      atPredictors(
        x.map((one) => beta[0] + beta[1] * one),
        beta,
      ),
    atMeans: (means) => atPredictors(means.map(link.g), null),
    toBeta: ([u, v]) => [u * level - (centre * v) / spread, v / spread],
    toOrthonormal: ([b0, b1]) => [(b0 + centre * b1) / level, b1 * spread],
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
