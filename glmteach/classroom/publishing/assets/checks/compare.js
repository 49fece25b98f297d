// Do the numbers agree? These are the rules of exercises/judging/compare.py, under its names.
// `given` and `right` are the entries of one part, and an answer is a list of such parts.

export function isClose(a, b, rtol, atol) {
  return a === b || (Number.isFinite(b) && Math.abs(a - b) <= atol + rtol * Math.abs(b));
}

// Which entries agree. A right value of zero allows for rounding in its neighbours.
export function near(given, right, part, noise = 1e-8) {
  const largest = Math.max(0, ...right.filter(Number.isFinite).map(Math.abs));
  const slack = part.atol + Math.max(noise * largest, 1e-8);
  return given.map((a, k) => Object.is(a, right[k]) || isClose(a, right[k], part.rtol, slack));
}

// Is a the number b, rounded to some number of decimal places from `fewest` to `most`?
export function isRounded(a, b, fewest, most) {
  for (let places = fewest; places <= most; places++) {
    const unit = 10 ** Math.abs(places);
    const rounded = places < 0 ? Math.round(a / unit) * unit : Math.round(a * unit) / unit;
    if (a === rounded && Math.abs(a - b) <= 0.501 * 10 ** -places) return true;
  }
  return false;
}

export function agrees(given, right, part, lenient = false) {
  if (near(given, right, part, lenient ? 1e-4 : 1e-8).every(Boolean)) return true;
  const roundedTo = (places) => given.every((a, k) => isRounded(a, right[k], places, places));
  return lenient && [2, 3, 4, 5, 6].some(roundedTo);
}

export function same(answer, other, parts, lenient = false) {
  return parts.every((part, j) => agrees(answer[j], other[j], part, lenient));
}

// Is each entry the mistake's, to the figures that were given, unless it is right in both?
export function isCopy(answer, mistake, right, parts) {
  if (!same(answer, mistake, parts)) return false;
  return parts.every((part, j) => {
    const [oursRight, theirsRight] = [answer, mistake].map((one) => near(one[j], right[j], part));
    return answer[j].every((a, k) => {
      const b = mistake[j][k];
      const copied = isClose(a, b, 5e-4, part.atol + 1e-8) || isRounded(a, b, -6, 8);
      return copied || (oursRight[k] && theirsRight[k]);
    });
  });
}

// Has some entry six figures of a wrong answer, where the right one has others?
export function betrays(answer, miss, right) {
  const [wrong, truth] = [miss.flat(), right.flat()];
  return answer
    .flat()
    .some((a, k) => isClose(a, wrong[k], 1e-6, 0) && !isClose(wrong[k], truth[k], 1e-5, 0));
}
