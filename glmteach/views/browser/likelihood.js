// Drag β or the curve, and watch the log-likelihood, the score and each row's pull.

import { drawContours } from "./contours.js";
import { numberBox } from "./controls.js";
import { LINKS, lineModel, maximum, poissonRow } from "./glm.js";
import { handle } from "./handle.js";
import { layout } from "./layout.js";
import { clamp, fixed, mount, snap } from "./page.js";
import { Panel } from "./panel.js";

const INTERCEPTS = [1.1, 2.7, 0.01];
const SLOPES = [-0.2, 1.4, 0.01];
const NEAR = 0.005; // a rise in ℓ that is not worth a move
const total = (values) => values.reduce((sum, value) => sum + value, 0);

function advise(gap, score, curvatures) {
  if (gap < NEAR)
    return `This is the maximum, or very near it: ℓ is less than ${NEAR} below its top.`;
  const [first, second] = score.map((u) => (u > 0 ? "higher" : "lower"));
  const gains = score.map((u, j) => u ** 2 / (2 * curvatures[j])); // from moving one alone
  let advice = `The slope is about the best for this intercept. Try a ${first} intercept.`;
  if (Math.min(...gains) >= NEAR)
    advice = `It rises with a ${first} intercept, or with a ${second} slope.`;
  else if (gains[0] < gains[1])
    advice = `The intercept is about the best for this slope. Try a ${second} slope.`;
  return `ℓ is ${fixed(gap)} below its maximum. ${advice}`;
}

function drawPulls(panel, byRow) {
  const xTicks = [...byRow.map((_, i) => [i + 1, `${i + 1}`]), [byRow.length + 2, "sum"]];
  const sums = [0, 1].map((j) => total(byRow.map((pulls) => pulls[j])));
  // The axis holds still, unless a bar would not fit.
  const reach = Math.max(28, ...[...byRow.flat(), ...sums].map((pull) => 1.05 * Math.abs(pull)));
  panel.begin({ x: [0.3, byRow.length + 3], y: [-reach, reach], xTicks }, () =>
    panel.horizontal(0, "thin grey"),
  );
  [...byRow, sums].forEach((pulls, i) => {
    const [x, width] = [xTicks[i][0], pulls === sums ? 0.7 : 0.38];
    const tip = `${pulls === sums ? "All rows" : `Row ${x}`}: pull ${fixed(pulls[0])}, pull × x ${fixed(pulls[1])}`;
    panel.rectangle([x - width, 0], [x, pulls[0]], "bar grey");
    panel.rectangle([x, 0], [x + width, pulls[1]], "bar purple");
    for (const height of [0, ...pulls]) panel.explain([x, height], tip);
  });
}

mount("likelihood", (root, { settings, x, y, saturated, pulls }) => {
  const model = lineModel(x, y, poissonRow, LINKS.log);
  const best = maximum(model, [2, 0]);
  const loglik = (beta) => saturated - model.at(beta).deviance / 2;
  const data = new Panel("The mean, exp(β₀ + β₁x)", "x", "count", 330);
  const plane = new Panel("The log-likelihood", "intercept β₀", "slope β₁", 304);
  const third = pulls
    ? new Panel("Each row's pull", "row", "pull", 366)
    : new Panel("Along the dotted line", "slope β₁", "log-likelihood ℓ", 366);
  const state = { ...settings };
  const within = (value, [low, high, step]) => clamp(snap(value, step), low, high);
  const move = (intercept, slope) =>
    root.widget.update({ intercept: within(intercept, INTERCEPTS), slope: within(slope, SLOPES) });
  const logOf = (mu) => Math.log(Math.max(mu, 0.1));

  const boxes = [
    numberBox("Intercept β₀", INTERCEPTS, (value) => move(value, state.slope)),
    numberBox("Slope β₁", SLOPES, (value) => move(state.intercept, value)),
  ];
  const showLevel = handle(data, "The curve at x = 0, which sets the intercept", {
    dragged: ([, mu]) => move(logOf(mu), state.slope),
    nudged: (across, up) => move(state.intercept + 0.02 * (across + up), state.slope),
  });
  const showTilt = handle(data, "The curve at x = 1, which sets the slope", {
    dragged: ([, mu]) => move(state.intercept, logOf(mu) - state.intercept),
    nudged: (across, up) => move(state.intercept, state.slope + 0.02 * (across + up)),
  });
  const showBeta = handle(plane, "β: left and right move the intercept, up and down the slope", {
    dragged: (beta) => move(...beta),
    nudged: (across, up) => move(state.intercept + 0.02 * across, state.slope + 0.02 * up),
    anywhere: true,
  });

  function drawSlice([intercept, slope], height) {
    third.begin({ x: [-0.3, 1.5], y: [-62, -10] }, () =>
      third.horizontal(loglik(best.beta), "thin grey dashed"),
    );
    third.curve((b) => loglik([intercept, b]), "ink");
    third.dots([[slope, height]], "blue", [6]);
    third.explain([slope, height], `β₁ = ${fixed(slope)}, ℓ = ${fixed(height)}`);
    if (height < third.y[0]) third.label([0.6, -60], "ℓ is below the chart", "middle");
    plane.vertical(intercept, "thin ink dotted");
  }

  function draw({ intercept, slope }) {
    const beta = [intercept, slope];
    const [now, height] = [model.at(beta), loglik(beta)];
    const byRow = now.rows.map((row, i) => [row.pull, row.pull * x[i]]);
    const score = [0, 1].map((j) => total(byRow.map((row) => row[j])));

    data.begin({ x: [-1.3, 1.3], y: [0, 27], xTicks: [-1, 0, 1].map((at) => [at, fixed(at, 0)]) });
    data.curve((at) => Math.exp(intercept + slope * at), "blue mean");
    now.rows.forEach(({ mu }, i) => {
      // Rows with the same x stand side by side, so that each residual can be seen.
      const [first, last] = [x.indexOf(x[i]), x.lastIndexOf(x[i])];
      const at = x[i] + 0.07 * (i - (first + last) / 2);
      data.line(
        [
          [at, mu],
          [at, y[i]],
        ],
        "thin grey",
      );
      data.mark(
        [at, y[i]],
        "ink",
        `Row ${i + 1}: x = ${fixed(x[i], 0)}, y = ${y[i]}, μ = ${fixed(mu)}, y − μ = ${fixed(y[i] - mu)}`,
      );
    });

    // Both axes have one scale, on any screen, so the arrow crosses the contours at a right angle.
    const { width, height: tall } = plane.box;
    const [wide, high] = [width, tall].map((side) => (0.9 * side) / Math.min(width, tall));
    plane.begin({ x: [1.9 - wide, 1.9 + wide], y: [0.6 - high, 0.6 + high] }, () =>
      drawContours(plane, model, best, [0.5, 2, 5, 10, 20, 40], 117),
    );
    plane.mark(
      best.beta,
      "ink",
      `The MLE: β = (${best.beta.map((b) => fixed(b, 3)).join(", ")})`,
      "star",
    );
    const size = Math.hypot(...score);
    const reach = 0.7 / (size + 15); // in proportion near the top, and never too long
    plane.arrow(
      beta,
      beta.map((b, j) => b + reach * score[j]),
      "purple thick score",
    );
    if (pulls) drawPulls(third, byRow);
    else drawSlice(beta, height);

    const spoken = `intercept ${fixed(intercept)}, slope ${fixed(slope)}, log-likelihood ${fixed(height)}`;
    showBeta(beta, spoken);
    showLevel([0, Math.exp(intercept)], spoken, intercept, INTERCEPTS);
    showTilt([1, Math.exp(intercept + slope)], spoken, slope, SLOPES);
    boxes[0].show(intercept);
    boxes[1].show(slope);

    const curvatures = [0, 2].map((power) =>
      total(now.rows.map(({ mu }, i) => mu * x[i] ** power)),
    );
    const words = advise(loglik(best.beta) - height, score, curvatures);
    const legend = [
      ["ink", "MLE", "star"],
      ["purple thick", pulls ? "the score U" : "the steepest way up"],
    ];
    if (pulls) legend.push(["area bar grey", "pull, y − μ"], ["area bar purple", "pull × x"]);
    else legend.push(["thin grey dashed", "the largest ℓ of all"]);
    const numbers = [height, now.deviance, ...score];
    const table = [
      ["β", "ℓ", "deviance", "∂ℓ/∂β₀", "∂ℓ/∂β₁"],
      [`(${fixed(intercept)}, ${fixed(slope)})`, ...numbers.map((value) => fixed(value))],
    ];
    return { words, legend, table, numbers, byRow };
  }

  return layout(root, {
    invitation: "Drag an orange dot: the curve's middle, its right end, or β on the contours.",
    controls: boxes,
    panels: [data, plane, third],
    phone: [[0, 1], [2]],
    room: [
      { intercept: best.beta[0], slope: best.beta[1] },
      { intercept: 1.69, slope: 1.05 }, // the longest advice
      { intercept: 1.4, slope: 1.05 },
      { intercept: INTERCEPTS[0], slope: SLOPES[0] },
      { intercept: INTERCEPTS[1], slope: SLOPES[1] },
    ].map(draw),
    state,
    draw,
  });
});
