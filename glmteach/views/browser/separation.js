// Drag one failure past the successes, until the maximum likelihood estimate vanishes.

import { menu, numberBox } from "./controls.js";
import { firthPath, firthProfile } from "./firth.js";
import { binomialRow, climb, decrement, LINKS, lineModel, pValue } from "./glm.js";
import { handle } from "./handle.js";
import { layout } from "./layout.js";
import { clamp, fixed, mount, snap, spaced } from "./page.js";
import { Panel } from "./panel.js";

const PLACES = [0.5, 9.5, 0.1];
const SLOPES = spaced(0, Math.sqrt(12), 29).map((root) => root ** 2);
const LIMIT = 25; // iterations, as in R and in the package

// The log-likelihood at each slope, with the best intercept. For 0/1 data it is −deviance/2.
function profile(x, y, link, slopes) {
  let [intercept, before] = [0, 0];
  return slopes.map((slope) => {
    intercept -= 5 * (slope - before); // turn the last curve about the middle of the data
    before = slope;
    // Newton's method, with bisection whenever its step leaves the bracket.
    let [low, high] = [-10 * slope - 3, 3];
    for (;;) {
      const sum = { pull: 0, curvature: 0, deviance: 0 };
      for (let i = 0; i < x.length; i++) {
        const row = binomialRow(link, y[i], 1, intercept + slope * x[i]);
        sum.pull += row.pull;
        sum.curvature += row.curvature;
        sum.deviance += row.deviance;
      }
      const move = sum.pull / sum.curvature;
      // Within a short step of the top, the quadratic gives the height that is left.
      if (Math.abs(move) < 0.01) return [slope, (move * sum.pull - sum.deviance) / 2];
      if (high - low < 1e-4) return [slope, -sum.deviance / 2];
      if (sum.pull > 0) low = intercept;
      else high = intercept;
      const next = intercept + move;
      intercept = low < next && next < high ? next : (low + high) / 2;
    }
  });
}

mount("separation", (root, { settings, failures, successes, first, verdicts, firth }) => {
  const data = new Panel("The fitted curve", "x", "outcome, probability", 380);
  const hill = new Panel("The log-likelihood", "slope", "ℓ at the best intercept", 320);
  const steps = new Panel("The iterations", "iteration", "slope", 300);
  const state = { link: "logit", ...settings };
  const setPlace = (place) => root.widget.update({ place: clamp(place, PLACES[0], PLACES[1]) });

  const names = { logit: "logit", probit: "probit", cloglog: "cloglog" };
  const links = menu("Link", names, (link) => root.widget.update({ link }));
  const box = numberBox("x of the moving failure", PLACES, setPlace);
  const showPlace = handle(data, "The moving failure", {
    dragged: ([x]) => setPlace(snap(x, PLACES[2])),
    nudged: (across, up) => setPlace(snap(state.place + (across + up) * PLACES[2], PLACES[2])),
  });

  // The fit with the failure at this place, and its line for each panel.
  function fitAt(place, link) {
    const x = [...failures, place, ...successes];
    const y = x.map((_, i) => Number(i > failures.length));
    // With one covariate, and some failure always on the left, a comparison settles existence.
    const overlap = Math.max(...failures, place) - Math.min(...successes);
    const verdict = overlap > 0 ? "finite" : overlap === 0 ? "quasi-complete" : "complete";
    const exists = verdict === "finite";

    const model = lineModel(x, y, binomialRow, link);
    const settled = (old, next) =>
      Math.abs(next.deviance - old.deviance) < 1e-8 * (next.deviance + 0.1) &&
      (!exists || decrement(next) < 1e-6);
    const start = model.atMeans(y.map((outcome) => (outcome + 0.5) / 2));
    const path = climb(model, start, "irls", "halving", LIMIT, settled).path.slice(1);
    const [intercept, slope] = path.at(-1).beta;
    // Points are spent where the curve bends, which for a steep one is a narrow strip.
    const bending = spaced(-7, 7, 57).map((eta) => (eta - intercept) / slope);
    const across = [0, ...bending.filter((at) => at > 0 && at < 10), 10];
    const curve = across.map((at) => [at, link.h(intercept + slope * at)]);
    const slopes = path.map((at, i) => [i + 1, at.beta[1]]);
    return { x, y, model, verdict, path, curve, heights: profile(x, y, link, SLOPES), slopes };
  }

  function draw({ link: name, place }) {
    const { x, y, model, verdict, path, curve, heights, slopes } = fitAt(place, LINKS[name]);
    const [fit, exists] = [path.at(-1), verdict === "finite"];
    const [slope, look] = [fit.beta[1], exists ? "blue" : "red"];
    const before = (panel, part) => panel.line(fitAt(first, LINKS[name])[part], "grey thin");

    data.begin({ x: [0, 10], y: [-0.12, 1.12], key: name }, () => before(data, "curve"));
    data.line(curve, `${look} mean`);
    x.forEach((at, i) => {
      data.mark(
        [at, y[i]],
        "ink",
        `Row ${i + 1}: x = ${at}, y = ${y[i]}, fitted probability ${fixed(fit.rows[i].mu, 3)}`,
      );
    });

    hill.begin({ x: [0, 12], y: [-8, 0.6], key: name }, () => {
      hill.horizontal(0, "thin grey");
      before(hill, "heights");
    });
    hill.line(heights, look);
    if (exists)
      hill.mark([slope, -fit.deviance / 2], "ink", `The MLE: slope ${fixed(slope, 3)}`, "star");
    else hill.label([11.7, -7.6], "no maximum", "end");

    const top = 10 * Math.ceil(slope / 9.5);
    steps.begin({ x: [0, LIMIT + 1], y: [0, top], key: name }, () => before(steps, "slopes"));
    steps.line(slopes, look);
    slopes.forEach(([k, b], i) => {
      steps.mark(
        [k, b],
        `${look} small`,
        `Iterate ${k}: slope ${fixed(b, 3)}, deviance ${fixed(path[i].deviance, 4)}`,
      );
    });

    const se = exists ? Math.sqrt(model.slopeVariance(fit)) : Number.NaN;
    const numbers = exists ? [slope, se, pValue((slope / se) ** 2)] : [se, se, se];
    showPlace(
      [place, 0],
      `x = ${place}. ${exists ? `The slope is ${fixed(slope)}` : "No MLE exists"}`,
      place,
      PLACES,
    );
    links.show(name);
    box.show(place);
    const legend = [[look, exists ? "the fit" : "last iterate (no estimate)"]];
    if (place !== first) legend.unshift(["grey thin", `with the failure at ${first}`]);
    if (exists) legend.push(["ink", "MLE", "star"]);
    const row = [...[...numbers, fit.deviance].map((value) => fixed(value, 3)), `${path.length}`];
    const table = [["slope", "standard error", "Wald p-value", "deviance", "iterations"], row];
    const result = { words: verdicts[verdict], legend, table, verdict, path, numbers, heights };
    return firth ? withFirth(x, y, result) : result;
  }

  // Draw Firth's fit over the ordinary one, and give it a row of the table.
  function withFirth(x, y, { legend, table: [header, row], ...result }) {
    const [path, heights] = [firthPath(x, y), firthProfile(x, y, SLOPES)];
    const { beta, height, variance, deviance } = path.at(-1);
    const curve = spaced(0, 10, 61).map((at) => [at, LINKS.logit.h(beta[0] + beta[1] * at)]);
    const slopes = path.slice(0, LIMIT).map((at, i) => [i + 1, at.beta[1]]);
    data.line(curve, "purple dashed");
    hill.line(heights, "purple dashed");
    hill.mark([beta[1], height], "purple", `Firth's estimate: slope ${fixed(beta[1], 3)}`, "star");
    steps.line(slopes, "purple dashed");
    const numbers = [beta[1], Math.sqrt(variance), pValue(beta[1] ** 2 / variance), deviance];
    return {
      ...result,
      words: `${result.words} Firth's slope is ${fixed(beta[1])}.`,
      legend: [...legend, ["purple dashed", "Firth's fit, and ℓ + ½ log det I"]],
      table: [
        ["", ...header.slice(0, -1)],
        ["MLE", ...row.slice(0, -1)],
        ["Firth", ...numbers.map((value) => fixed(value, 3))],
      ],
      penalised: { numbers, heights },
    };
  }

  return layout(root, {
    invitation: "Drag the orange failure to the left, past the first success.",
    controls: firth ? [box] : [links, box],
    panels: [data, hill, steps],
    room: [4.999, 5, 5.001].map((place) => draw({ ...state, place })),
    state,
    draw,
  });
});
