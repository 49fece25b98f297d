// Seeded random responses. The generator and the methods are those that numpy uses, so that a seed
// gives a lesson's code and its widget the same data sets, and so the same counts.

// 128 bits as eight digits of base 2¹⁶, the lowest first. BigInt itself is up to twice as slow.
const digitsOf = (whole) =>
  Uint16Array.from({ length: 8 }, (_, k) => Number(BigInt.asUintN(16, whole >> BigInt(16 * k))));
const MULTIPLIER = digitsOf(0x2360ed051fc65da44385df649fccf645n);
const JUMP = 0x9e3779b97f4a7c15f39cc0605cedc835n; // from one round's state to the next

// O'Neill's PCG64, from the two numbers of numpy's state. Each later `round` starts elsewhere.
// To come back to a place, keep a copy of `state`.
export class Stream {
  constructor({ state, inc }, round = 0) {
    this.state = digitsOf(BigInt(state) + BigInt(round) * JUMP);
    this.increment = digitsOf(BigInt(inc));
    this.bits = new Uint32Array(2);
  }

  // 64 random bits, as a high word and a low one, since a number holds only 53.
  advance() {
    const { state, increment, bits } = this;
    for (let k = 0; k < 8; k++) {
      let sum = increment[k];
      for (let j = 0; j <= k; j++) sum += state[j] * MULTIPLIER[k - j];
      COLUMNS[k] = sum;
    }
    for (let k = 0, carry = 0; k < 8; k++) {
      state[k] = COLUMNS[k] + carry;
      carry = Math.floor((COLUMNS[k] + carry) / 65536);
    }
    const turn = state[7] >>> 10;
    const upper = ((state[7] ^ state[3]) << 16) | (state[6] ^ state[2]);
    const lower = ((state[5] ^ state[1]) << 16) | (state[4] ^ state[0]);
    bits[0] = turn < 32 ? shiftedIn(upper, lower, turn) : shiftedIn(lower, upper, turn - 32);
    bits[1] = turn < 32 ? shiftedIn(lower, upper, turn) : shiftedIn(upper, lower, turn - 32);
    return bits;
  }

  uniform() {
    const bits = this.advance();
    return (bits[0] * 2 ** 21 + (bits[1] >>> 11)) / 2 ** 53;
  }
}

const COLUMNS = new Float64Array(8); // the sums of a long multiplication

// A word moved to the right, with the low bits of another coming in at its left.
const shiftedIn = (word, other, by) => (by ? (word >>> by) | (other << (32 - by)) : word);

// Marsaglia and Tsang's ziggurat: 256 layers of equal area cover the right half of the density.
const bell = (x) => Math.exp((-x * x) / 2);
const [TAIL, LAYER_AREA] = [3.654152885361009, 0.004928673233974658];
const EDGES = [TAIL];
while (EDGES.length < 255) {
  EDGES.unshift(Math.sqrt(-2 * Math.log(LAYER_AREA / EDGES[0] + bell(EDGES[0]))));
}
EDGES.unshift(0);

export function normalDraw(stream) {
  for (;;) {
    const bits = stream.advance();
    const [high, low] = [bits[0], bits[1]];
    const layer = low & 255;
    const share = ((high & 0x1fffffff) * 2 ** 23 + (low >>> 9)) / 2 ** 52;
    const x = share * (layer ? EDGES[layer] : LAYER_AREA / bell(TAIL));
    const signed = low & 256 ? -x : x;
    if (x < (layer ? EDGES[layer - 1] : TAIL)) return signed;
    if (layer === 0) return low & (1 << 17) ? -tailDraw(stream) : tailDraw(stream);
    const [top, bottom] = [bell(EDGES[layer - 1]), bell(EDGES[layer])];
    if (bottom + (top - bottom) * stream.uniform() < bell(x)) return signed;
  }
}

function tailDraw(stream) {
  for (;;) {
    const beyond = -Math.log1p(-stream.uniform()) / TAIL;
    if (-2 * Math.log1p(-stream.uniform()) > beyond * beyond) return TAIL + beyond;
  }
}

// Marsaglia and Tsang's method, for a shape of 1 or more and a scale of 1.
export function gammaDraw(stream, shape) {
  const d = shape - 1 / 3;
  for (;;) {
    const z = normalDraw(stream);
    const root = 1 + z / Math.sqrt(9 * d);
    if (root <= 0) continue;
    const v = root * root * root;
    if (Math.log(stream.uniform()) < (z * z) / 2 + d * (1 - v + Math.log(v))) return d * v;
  }
}

// Michael, Schucany and Haas: one of the two roots of an equation in a χ² variable.
export function inverseGaussianDraw(stream, mean, shape) {
  const w = (mean * normalDraw(stream) ** 2) / (2 * shape);
  const smaller = mean / (1 + w + Math.sqrt(w * (w + 2)));
  return stream.uniform() <= mean / (mean + smaller) ? smaller : (mean * mean) / smaller;
}

// By inversion, for up to 1,000 trials. Where both outcomes are expected over 30 times, numpy has
// another method, and gives other data sets.
export function binomialDraw(stream, trials, p) {
  if (p > 0.5) return trials - binomialDraw(stream, trials, 1 - p);
  let left = stream.uniform();
  let chance = trials === 1 ? 1 - p : (1 - p) ** trials;
  let count = 0;
  while (left > chance && count < trials) {
    left -= chance;
    count += 1;
    chance *= ((trials - count + 1) * p) / (count * (1 - p));
  }
  return count;
}

// For a small mean, count the arrivals before time 1. Otherwise, Hörmann's transformed rejection.
export function poissonDraw(stream, mean) {
  if (mean < 10) {
    const floor = Math.exp(-mean);
    let count = 0;
    for (let product = stream.uniform(); product > floor; product *= stream.uniform()) count += 1;
    return count;
  }
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  for (;;) {
    const u = stream.uniform() - 0.5;
    const v = stream.uniform();
    const room = 0.5 - Math.abs(u);
    const count = Math.floor(((2 * a) / room + b) * u + mean + 0.43);
    if (room >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return count;
    if (count < 0 || (room < 0.013 && v > room)) continue;
    const height = (v * (1.1239 + 1.1328 / (b - 3.4))) / (a / (room * room) + b);
    if (Math.log(height) <= count * Math.log(mean) - mean - logFactorial(count)) return count;
  }
}

// Stirling's series, which is good to 12 digits from 20 up.
function logFactorial(k) {
  if (k < 20) return logFactorial(k + 1) - Math.log(k + 1);
  const series = 1 / (12 * k) - 1 / (360 * k ** 3) + 1 / (1260 * k ** 5);
  return k * Math.log(k) - k + Math.log(2 * Math.PI * k) / 2 + series;
}

// The function that draws the mean of m responses, each of mean μ. See `draw` in families.py.
export function drawerOf({ family, dispersion, shape }, m) {
  const gamma = (stream, mu) => (gammaDraw(stream, m / dispersion) * mu * dispersion) / m;
  const binomial = (stream, mu) => binomialDraw(stream, m, mu) / m;
  const extra = dispersion - 1;
  return {
    gaussian: (stream, mu) => mu + Math.sqrt(dispersion / m) * normalDraw(stream),
    poisson: (stream, mu) => poissonDraw(stream, m * mu) / m,
    negative_binomial: (stream, mu) =>
      poissonDraw(stream, (gammaDraw(stream, m * shape) * mu) / shape) / m,
    quasipoisson: (stream, mu) =>
      poissonDraw(stream, gammaDraw(stream, (m * mu) / extra) * extra) / m,
    binomial,
    quasibinomial: binomial,
    gamma,
    exponential: gamma,
    inverse_gaussian: (stream, mu) => inverseGaussianDraw(stream, mu, m / dispersion),
  }[family];
}
