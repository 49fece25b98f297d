// The Wald, likelihood-ratio and score tests. Drag the null value, and change the data.

import { numberBox } from "./controls.js";
import { binomialRow, LINKS, pValue } from "./glm.js";
import { handle } from "./handle.js";
import { layout } from "./layout.js";
import { clamp, fixed, mount, snap } from "./page.js";
import { Panel } from "./panel.js";

const NULLS = [-4, 4, 0.05];
const ACROSS = [-4.5, 4.5];
const [LOW, HIGH] = [-16, 4]; // of the log-likelihood's axis

mount("hypotheses", (root, { settings, trials, critical, looks: tests }) => {
  const data = new Panel("The data", "", "successes", 150);
  const hill = new Panel("Statistic = 2 × the height of its bar", "", "ℓ − its maximum", 460);
  const compared = new Panel("The three statistics", "null value", "statistic", 390);
  const state = { ...settings };
  const counts = [0, trials, 1];
  const setNull = (value) =>
    root.widget.update({ null: clamp(snap(value, NULLS[2]), NULLS[0], NULLS[1]) });
  const setCount = (count) =>
    root.widget.update({ successes: clamp(Math.round(count), 0, trials) });

  const boxes = [
    numberBox(`Successes in ${trials}`, counts, setCount),
    numberBox("Null value", NULLS, setNull),
  ];
  const showCount = handle(data, "The number of successes", {
    dragged: ([, count]) => setCount(count),
    nudged: (across, up) => setCount(state.successes + across + up),
  });
  const showNulls = [hill, compared].map((panel, j) =>
    handle(panel, `The null value, ${j ? "under the statistics" : "under the log-likelihood"}`, {
      dragged: ([value]) => setNull(value),
      nudged: (across, up) => setNull(state.null + (across + up) * NULLS[2]),
      anywhere: true,
    }),
  );

  function draw({ successes, null: value }) {
    const at = (beta) => binomialRow(LINKS.logit, successes / trials, trials, beta);
    const exists = successes > 0 && successes < trials;
    const estimate = exists ? LINKS.logit.g(successes / trials) : Number.NaN;
    // One row is fitted exactly, so its deviance is twice the fall from the supremum.
    const statistics = (beta) => {
      const { deviance, pull, weight } = at(beta);
      return [
        (estimate - beta) ** 2 * at(estimate).weight,
        Math.max(deviance, 0),
        pull ** 2 / weight,
      ];
    };
    const [values, looks, { mu, pull, weight }] = [
      statistics(value),
      Object.values(tests),
      at(value),
    ];
    const [wald, ratio, score] = values;

    data.begin({ x: [0, 1], y: [0, trials + 1], xTicks: [] });
    for (let k = 0; k < trials; k++) {
      data.rectangle([0.2, k + 0.08], [0.8, k + 0.92], k < successes ? "bar blue" : "invalid");
    }
    data.horizontal(trials * mu, "ink thin dashed");
    data.explain([0.5, trials * mu], `The null expects ${fixed(trials * mu, 1)}`);

    // If the score's parabola has its top off the chart, its bar stands at the edge.
    const [height, top] = [-ratio / 2, clamp(value + pull / weight, -4.4, 4.4)];
    const cut = [height, height + score / 2, -wald / 2].some((end) => end < LOW || end > HIGH);
    hill.xLabel = cut ? "log odds β (a bar runs off the chart)" : "log odds β";
    hill.begin({ x: ACROSS, y: [LOW, HIGH], key: [successes, cut] }, () => {
      hill.horizontal(0, "thin grey");
      for (const j of [0, 1]) hill.curve((beta) => -statistics(beta)[j] / 2, looks[j]);
    });
    hill.vertical(value, "thin grey");
    hill.curve(
      (beta) => height + pull * (beta - value) - (weight * (beta - value) ** 2) / 2,
      looks[2],
    );
    const bar = (x, from, to) => [from, to].map((y) => [x, y]);
    hill.line(
      [value, top].map((x) => [x, height]),
      "purple thin",
    );
    hill.line(bar(value - 0.07, 0, -wald / 2), "green thick bar");
    hill.line(bar(value + 0.07, 0, height), "ink thick bar");
    hill.line(bar(top, height, height + score / 2), "purple thick bar");
    if (exists) hill.mark([estimate, 0], "ink", `The estimate: ${fixed(estimate, 3)}`, "star");

    compared.begin({ x: ACROSS, y: [0, 30], key: successes }, () => {
      compared.horizontal(critical, "thin red");
      for (const j of [0, 1, 2]) compared.curve((beta) => statistics(beta)[j], looks[j]);
    });
    compared.vertical(value, "thin grey");
    const p = values.map(pValue);
    const pText = p.map((one) => (one < 0.001 ? one.toExponential(1) : fixed(one, 3)));
    Object.keys(tests).forEach((name, j) => {
      compared.mark(
        [value, values[j]],
        `${looks[j].split(" ")[0]} large`,
        `${name}: ${fixed(values[j])}, p = ${pText[j]}`,
      );
    });

    const spoken = `${value}. ${Object.keys(tests)
      .map((name, j) => `${name} ${fixed(values[j])}`)
      .join(", ")}`;
    showCount([0.5, successes], `${successes} of ${trials}`, successes, counts);
    showNulls[0]([value, -15], spoken, value, NULLS);
    showNulls[1]([value, 28], spoken, value, NULLS);
    boxes[0].show(successes);
    boxes[1].show(value);
    const words = exists
      ? `The estimate is ${fixed(estimate, 3)}. The Wald test fits a parabola there. The score test fits one at the null value. The likelihood ratio uses the curve itself.`
      : `With no ${successes ? "failures" : "successes"} the likelihood rises for ever, so there is no estimate and no Wald test. The other two tests do not need an estimate.`;
    const legend = Object.entries(tests).map(([name, look]) => [look, name]);
    legend.push(["ink thin dashed", "expected under the null"], ["thin red", "5% critical value"]);
    const table = [
      ["test", ...Object.keys(tests)],
      ["statistic", ...values.map((one) => fixed(one))],
      ["p-value", ...pText],
    ];
    return { words, legend, table, values, p, exists };
  }

  return layout(root, {
    invitation:
      "Drag an orange dot: the null value sideways, or the number of successes up and down.",
    controls: boxes,
    panels: [data, hill, compared],
    phone: [[1], [0, 2]],
    room: [0, 1, trials].map((successes) => draw({ successes, null: NULLS[1] })),
    state,
    draw,
  });
});
