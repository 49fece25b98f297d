// The sampling explorer's three panels. Across the histogram, the unit is the theory's standard
// error on both scales: the raw scale only has other ticks, and a `reach` that does not follow n.

import { LINKS } from "./glm.js";
import { clamp, fixed, spaced } from "./page.js";
import { roundTicks } from "./panel.js";
import { estimateText, grouped, tailShares } from "./tally.js";

const LANE = 32; // from the top of the histogram down to the orange dot
const ASIDE = [1.05, 1.19, 1.33]; // the sides and middle of the place for those left out, in reaches

const density = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
// How far a part of the motion has gone, which lasts from one share of the whole to another.
const during = (t, from, to) => clamp((t - from) / (to - from), 0, 1);

// Data set k. As t goes to 1 its points scatter from the true means, and then its fit appears.
export function drawDataSet(panel, source, k, t, others) {
  const { x, means, limits, xTicks, truth, joined } = source;
  const failure = { converged: "", no_mle: "no MLE" }[source.status[k]] ?? "left out";
  [panel.xLabel, panel.yLabel] = source.labels;
  panel.title = `Data set ${grouped(k + 1)}${failure ? `: ${failure}` : " and its fit"}`;
  panel.begin({ x: limits[0], y: limits[1], xTicks, key: [panel.title, source.labels] });
  const show = (places, look, radius) =>
    joined ? panel.line(places, look) : panel.dots(places, look, [radius]);
  for (const other of others) show(source.fitted(other), "blue thin faint", 1.5);

  const [y, scatter] = [source.responses(k), 1 - (1 - during(t, 0, 0.3)) ** 2];
  const points = x.map((at, i) => [at, means[i] + scatter * (y[i] - means[i])]);
  panel.dots(points, "ink sample", [x.length <= 30 ? 4 : x.length <= 100 ? 2.8 : 1.8]);
  const beyond = points.filter((place) => !panel.holds(place));
  const atEdge = beyond.map((place) => panel.nearestInside(place));
  panel.dots(atEdge, "ink open", [5]);
  if (t > 0.3) {
    const [fitted, left] = [source.fitted(k), 1 - during(t, 0.3, 0.5)];
    const glides = fitted.length === truth.length;
    const places = fitted.map(([at, mu], i) => [at, glides ? mu + left * (truth[i][1] - mu) : mu]);
    show(places, `${failure ? "red" : "orange"} thick fitted`, 3.5);
  }
  show(truth, "purple dashed", 2);
}

function ticksOf({ beta, se }, scale, reach) {
  if (scale !== "raw") return roundTicks([-reach, reach]);
  const raw = roundTicks([beta - reach * se, beta + reach * se]);
  return raw.map(([value, text]) => [(value - beta) / se, text]);
}

// While they can be told apart, the data sets are bricks. Then they merge into a bar.
function column(panel, middle, width, from, count) {
  const across = (panel.x[1] - panel.x[0]) / panel.box.width; // the size of a pixel
  const up = panel.y[1] / panel.box.height;
  const half = Math.max(width / 2 - across / 2, 0.43 * width, 0.2 * across);
  const box = (low, high) => [
    [middle - half, low],
    [middle + half, low],
    [middle + half, high],
    [middle - half, high],
  ];
  if (count > 0 && up > 0.25) return [box(from, from + Math.max(count, 1.5 * up))];
  return Array.from({ length: count }, (_, k) => box(from + k, from + k + 1 - up));
}

function drawTails(panel, errors, reach) {
  tailShares(errors).forEach((share, j) => {
    const side = j ? 1 : -1;
    panel.rectangle([side * 1.96, 0], [side * reach, panel.y[1]], "blue pale faint");
    panel.label([(side * (1.96 + reach)) / 2, 0.5 * panel.y[1]], share, "gt-tick middle");
  });
}

// The data sets that have landed. With `compared`, also the normal curve of the opening n and m.
export function drawHistogram(panel, source, counted, { scale, reach, bar, compared }) {
  const { bars, leftOut, noMle, errors } = counted;
  const [area, wider] = [errors.length * bar, compared ? source.usualSe / source.se : 1];
  const tallest = Math.max((area * density(0)) / Math.min(wider, 1), ...bars.values());
  const below = (room) => Math.max(1 - room / panel.box.height, 0.2); // for the dot, and words
  const top = Math.max(7, (tallest + 1) / below(LANE + 16), leftOut / below(LANE + 60));
  const [from, middle, to] = ASIDE.map((share) => share * reach);
  panel.title = `The ${source.noun} of each data set`;
  panel.xLabel = scale === "raw" ? source.axis : "error / SD";
  const xTicks = ticksOf(source, scale, reach);
  const yTicks = roundTicks([0, top]).map(([count]) => [count, grouped(count)]);
  panel.begin({ x: [-reach, to], y: [0, top], xTicks, yTicks, key: [panel.xLabel, xTicks] });

  if (errors.length >= 100 && reach > 3) drawTails(panel, errors, reach);
  const inView = [...bars].filter(([number]) => Math.abs(number * bar) <= reach);
  const shapes = inView.flatMap(([number, count]) => column(panel, number * bar, bar, 0, count));
  panel.lines(shapes, "area blue heap");
  for (const [number, count] of inView) {
    const ends = [-0.5, 0.5].map((side) => estimateText(source, (number + side) * bar));
    panel.explain([number * bar, count], `${grouped(count)} from ${ends[0]} to ${ends[1]}`);
  }
  const beyond = errors.length - inView.reduce((sum, [, count]) => sum + count, 0);
  if (beyond) panel.label([reach, 0.3 * top], `${grouped(beyond)} off the chart`, "gt-tick end");

  const truth = [0, top * below(LANE - 10)].map((y) => [0, y]); // it stops under the dot's label
  panel.line(truth, "purple dashed");
  const normal = (sd, look) => {
    const end = Math.min(5 * sd, reach);
    panel.curve((z) => (area * density(z / sd)) / sd, look, [-end, end]);
  };
  if (compared) normal(wider, "ink dotted");
  if (counted.count > 1) normal(1, "ink normal");

  panel.rectangle([from, 0], [to, top], "grey pale");
  panel.lines(column(panel, middle, (to - from) / 2, 0, leftOut), "area red solid aside");
  const why = leftOut > noMle || source.penalised ? ["left", "out"] : ["no", "MLE"];
  const [words, [x, y]] = [[grouped(leftOut), ...why], panel.pixel([middle, leftOut])];
  words.forEach((word, line) => {
    const look = `gt-label gt-text middle ${leftOut ? "red bold" : "grey"}`;
    panel.write([x, y - 42 + 15 * line], word, look);
  });
}

// Data set k in the histogram: its interval, and its brick, which falls on to the `counted` ones
// as t goes to 1. Returns the place of the orange dot.
export function drawChosen(panel, source, k, t, counted, { scale, reach, bar }) {
  const [z, good] = [source.z[k], source.status[k] === "converged"];
  const lane = (1 - LANE / panel.box.height) * panel.y[1];
  const place = [good ? clamp(z, -reach, reach) : ASIDE[1] * reach, lane];
  if (t < 0.5) return [place[0] * during(t, 0.3, 0.5), lane];
  const number = Math.round(z / bar);
  const [middle, width] = good ? [number * bar, bar] : [place[0], (ASIDE[1] - ASIDE[0]) * reach];
  const under = good ? (counted.bars.get(number) ?? 0) : counted.leftOut;
  const rest = t < 1 ? under : under - 1; // once it has landed, it is among the counted ones
  const height = lane + (rest - lane) * during(t, 0.55, 1) ** 2;
  if (good) {
    const ends = [-1, 1].map((side) => [clamp(z + side * source.margin(k), -reach, reach), lane]);
    panel.line(ends, `${source.covers[k] ? "orange" : "red"} interval`);
    const inward = clamp(z, -0.85 * reach, reach);
    const [x, y] = panel.pixel([inward, lane]);
    const text = scale === "raw" ? estimateText(source, z) : `${fixed(z, 1)} SD`;
    panel.write([x, y - 16], text, "gt-label middle bold");
  }
  if (good && Math.abs(middle) <= reach) panel.line([place, [place[0], height + 1]], "orange thin");
  if (!good || Math.abs(middle) <= reach) {
    panel.lines(column(panel, middle, width, height, 1), `area solid ${good ? "orange" : "red"}`);
  }
  return place;
}

// Of many data sets, it has those whose normal quantiles are about evenly spaced.
export function drawQuantiles(panel, { noun }, { errors }) {
  panel.yLabel = `${noun}'s error / SD`;
  panel.begin({ x: [-3.5, 3.5], y: [-5, 5] }, () => panel.curve((z) => z, "ink", [-4, 4], 1));
  const count = errors.length;
  const spread = spaced(-3.3, 3.3, 111).map((z) => Math.floor(count * LINKS.probit.h(z)));
  const ranks = [...(count <= 40 ? errors.keys() : new Set(spread))];
  const places = ranks.map((rank) => [LINKS.probit.g((rank + 0.5) / count), errors[rank]]);
  panel.dots(places, "blue quantiles", [count <= 40 ? 4 : 2.6]);
}

// With `usualN`, the histogram also has the normal curve for so many rows.
export function legendOf({ truthText, joined }, usualN) {
  const shape = joined ? undefined : "dot";
  const legend = [
    ["purple dashed", truthText, shape],
    ["orange thick", "this fit, and its 95% interval", shape],
    ["blue thin", "other fits", shape],
    ["ink", "normal theory"],
  ];
  return usualN ? [...legend, ["ink dotted", `theory at n = ${usualN}, m = 1`]] : legend;
}
