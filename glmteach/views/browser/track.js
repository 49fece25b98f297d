// One model of tracks.py, and the race on it from any start. The model's coefficients here are a
// place on the plane, (β₀ + cβ₁, β₁), and `beta` gives the reader's own.

import { rowOf } from "./families.js";
import { climb, distance, LINKS, lineModel, maximum } from "./glm.js";
import { spaced } from "./page.js";

export function trackOf(given, laps) {
  const { first, second, y, shown, ends, shear, finish } = given;
  const link = LINKS[given.link];
  const model = lineModel(second, y, rowOf(given.family, given.shape), link, given);
  const best = maximum(model, given.top);
  const beta = ([across, up]) => [across - shear * up, up];
  const gap = (place) => distance(beta(place), beta(best.beta));
  const eta = (place, i) => first[i] * place[0] + second[i] * place[1] + shown.offset[i];

  // The place that gives the two end rows these means.
  function through(means) {
    const [i, j] = ends;
    const [a, b] = means.map((mu, side) => link.g(mu) - shown.offset[ends[side]]);
    const determinant = first[i] * second[j] - first[j] * second[i];
    const place = [a * second[j] - b * second[i], b * first[i] - a * first[j]];
    return place.map((one) => one / determinant);
  }

  // Below η = 0 the square would turn back, and an inverse would jump.
  const stopsAtZero = given.link !== "identity" && given.region[0] === 0;
  const mean = (at) => link.h(stopsAtZero ? Math.max(at, 1e-100) : at);

  // A curve if the mean is a function of x, and otherwise a place for each row.
  function meansAt(place) {
    if (!given.joined) return shown.x.map((x, i) => [x, mean(eta(place, i))]);
    const along = spaced(...ends.map((i) => eta(place, i)), 41);
    return spaced(...ends.map((i) => shown.x[i]), 41).map((x, k) => [x, mean(along[k])]);
  }

  return {
    ...given,
    model,
    best,
    beta,
    gap,
    through,
    meansAt,
    meanOf: (place, i) => mean(eta(place, i)),
    run: (start, method, safeguard) =>
      climb(model, start, method, safeguard, laps, (_, next) => gap(next.beta) < finish),
  };
}

// The contours and the invalid region of planes.py, which are in ten-thousandths of the window.
export function drawWindow(panel, { x, y, contours, labels, invalid }) {
  const along = ([low, high], share) => low + ((high - low) * share) / 10000;
  const places = (flat) =>
    Array.from({ length: flat.length / 2 }, (_, k) => [
      along(x, flat[2 * k]),
      along(y, flat[2 * k + 1]),
    ]);
  for (const rings of contours) {
    panel.lines(rings.map(places), "area height");
    panel.lines(rings.map(places), "thin grey contour");
  }
  panel.lines(invalid.map(places), "area invalid");
  for (const [at, text] of labels) panel.label(places(at)[0], text, "gt-text grey middle");
}
