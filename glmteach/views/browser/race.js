// Drag the start, and the three methods race from there to the maximum.

import { drawContours } from "./contours.js";
import { menu, numberBox, tickBox, transport } from "./controls.js";
import { climb, distance, LINKS, lineModel, maximum, poissonRow } from "./glm.js";
import { handle } from "./handle.js";
import { layout } from "./layout.js";
import { clamp, counted, fixed, mount, snap, spaced, tiny } from "./page.js";
import { Panel } from "./panel.js";

const MEANS = [0.5, 30, 0.5]; // the range and the step of a starting mean
// For each link, the step of a drag, and windows of (β₀, β₁) from the nearest to the widest.
const PLANES = {
  identity: {
    step: 0.1,
    windows: [
      { x: [0, 16], y: [-5, 11] },
      { x: [0, 32], y: [-16, 16] },
    ],
  },
  log: { step: 0.02, windows: [{ x: [-0.8, 3.6], y: [-2.1, 2.3] }] },
  sqrt: { step: 0.02, windows: [{ x: [0.4, 5.6], y: [-2.4, 2.8] }] },
};
const SHADES = {
  "area newton": "Newton arrives first",
  "area fisher": "scoring arrives first",
  "area grey": "they arrive together",
  "fails newton": "Newton does not arrive",
  "fails fisher": "scoring does not arrive",
};
const CELLS = 48;

const throughMeans = (link, means) => {
  const [left, right] = means.map(LINKS[link].g);
  return [(right + left) / 2, (right - left) / 2];
};
const endMeans = ({ link, start }) =>
  [-1, 1]
    .map((x) => start[0] + start[1] * x)
    .map((eta) => LINKS[link].h(link === "sqrt" ? Math.max(eta, 0) : eta));

// One model, and the race on it from any start.
function course({ sets, laps, finish }, { data, link }) {
  const { x, y } = sets[data];
  const model = lineModel(x, y, poissonRow, LINKS[link]);
  const best = maximum(model, throughMeans(link, [6, 6]));
  const arrived = (at) => distance(at.beta, best.beta) < finish;
  return {
    x,
    y,
    model,
    best,
    allows: ([b0, b1]) => link === "log" || b0 - Math.abs(b1) > 1e-9,
    run: (start, method, safeguard) =>
      climb(model, model.at(start), method, safeguard, laps, (_, next) => arrived(next)),
  };
}

// The keys of SHADES that hold for two finished runs.
function outcome(newton, fisher) {
  const [a, b] = [newton, fisher].map((run) =>
    run.ending === "arrived" ? run.path.length : Infinity,
  );
  const failures = [a === Infinity && "fails newton", b === Infinity && "fails fisher"].filter(
    Boolean,
  );
  if (failures.length) return failures;
  return [a < b ? "area newton" : b < a ? "area fisher" : "area grey"];
}

function shadeOutcomes(plane, track, safeguard) {
  const [across, up] = [plane.x, plane.y].map((ends) => spaced(...ends, CELLS + 1));
  const shapes = Object.fromEntries(Object.keys(SHADES).map((look) => [look, []]));
  for (let i = 0; i < CELLS; i++) {
    for (let j = 0; j < CELLS; j++) {
      const [x0, x1, y0, y1] = [across[i], across[i + 1], up[j], up[j + 1]];
      const start = [(x0 + x1) / 2, (y0 + y1) / 2];
      if (!track.allows(start)) continue;
      for (const look of outcome(
        ...["newton", "fisher"].map((m) => track.run(start, m, safeguard)),
      )) {
        const strokes = {
          "fails newton": [
            [x0, y0],
            [x1, y1],
          ],
          "fails fisher": [
            [x0, y1],
            [x1, y0],
          ],
        };
        shapes[look].push(
          strokes[look] ?? [
            [x0, y0],
            [x1, y0],
            [x1, y1],
            [x0, y1],
          ],
        );
      }
    }
  }
  for (const [look, lists] of Object.entries(shapes)) plane.lines(lists, `${look} outcome`);
}

function drawPlane(plane, track, { link, safeguard, shaded }) {
  if (shaded) shadeOutcomes(plane, track, safeguard);
  if (link !== "log") {
    for (const side of [-99, 99])
      plane.line(
        [
          [0, 0],
          [99, side],
          [0, side],
        ],
        "area invalid",
      );
  }
  drawContours(plane, track.model, track.best, [0.5, 2, 5, 10, 20, 40, 80], 342);
  plane.node.classList.toggle("gt-shaded", shaded);
}

function ending({ path, ending }) {
  const steps = path.length - 1;
  return {
    arrived: `arrives in ${counted(steps, "step")}`,
    invalid: `fails: step ${steps} gives invalid means`,
    stuck: `fails: no usable step from iterate ${steps}`,
    limit: `has not arrived after ${steps} steps`,
  }[ending];
}

function lastStep(at, k) {
  if (k === 0) return "start";
  return at.damped ? "damped" : at.size ? `× ${Number(at.size.toPrecision(3))}` : "full length";
}

mount("race", (root, given) => {
  const { settings, methods, laps, finish } = given;
  const plane = new Panel("Paths on the log-likelihood", "intercept β₀", "slope β₁", 400);
  const curves = new Panel("Fitted means", "x", "count", 280);
  const errors = new Panel("Distance to the MLE", "iteration", "", 280);
  const change = (changes) => root.widget.update(changes);
  const state = { ...settings, shaded: false };
  let track = null;

  // The window changes only here, and never under a drag on the contours.
  function fromMeans(link, means) {
    const start = throughMeans(link, means);
    const { windows } = PLANES[link];
    const fits = ({ x, y }) => start[0] <= x[1] && start[1] >= y[0] && start[1] <= y[1];
    return { link, start, view: windows.find(fits) ?? windows.at(-1) };
  }
  const usableMeans = () => endMeans(state).map((mu) => clamp(mu, MEANS[0], MEANS[1]));
  const setMean = (side, mu) =>
    change(fromMeans(state.link, usableMeans().with(side, clamp(mu, MEANS[0], MEANS[1]))));
  const setStart = (start) =>
    change({ start: plane.nearestInside(start).map((b) => snap(b, PLANES[state.link].step)) });
  Object.assign(state, fromMeans(settings.link, [settings.left, settings.right]));

  const named = (words) => Object.fromEntries(words.map((word) => [word, word]));
  const titles = Object.entries(given.sets).map(([name, set]) => [name, set.title]);
  const controls = {
    data: menu("Data", Object.fromEntries(titles), (data) => change({ data })),
    link: menu("Link", named(Object.keys(PLANES)), (link) =>
      change(fromMeans(link, usableMeans())),
    ),
    safeguard: menu("Safeguard", named(["none", "halving", "damping"]), (safeguard) =>
      change({ safeguard }),
    ),
    shaded: tickBox("Shade by outcome", (shaded) => change({ shaded })),
  };
  const sides = ["x = −1", "x = 1"];
  const boxes = sides.map((at, side) =>
    numberBox(`Starting mean at ${at}`, MEANS, (mu) => setMean(side, mu)),
  );
  // Left at the last step, the slider stays there, however long the next race is.
  const steps = transport("Iteration", (k) => change({ k: k === state.last ? laps : k }));
  const showStart = handle(plane, "The start: left and right move β₀, up and down move β₁", {
    dragged(start) {
      if (state.k === 0) state.k = laps; // with no steps showing, a drag would show nothing
      setStart(start);
    },
    nudged: (...by) => setStart(state.start.map((b, j) => b + 2 * by[j] * PLANES[state.link].step)),
    anywhere: true,
  });
  const showEnds = sides.map((at, side) =>
    handle(curves, `The starting curve at ${at}`, {
      dragged: ([, mu]) => setMean(side, snap(mu, MEANS[2])),
      nudged: (across, up) => setMean(side, usableMeans()[side] + (across + up) * MEANS[2]),
    }),
  );

  function drawRun(method, { path }, k) {
    const [shown, { h }] = [path.slice(0, k + 1), LINKS[state.link]];
    const gaps = shown.map((at) => distance(at.beta, track.best.beta));
    const heights = gaps.map((gap, i) => [i, clamp(Math.log10(gap), -11.5, 2.5)]);
    // IRLS takes scoring's steps, so only its markers are drawn. Newton's dashes let scoring show.
    const look = { newton: "newton dashed", fisher: "fisher", irls: "irls absent" }[method];
    plane.line(
      shown.map((at) => at.beta),
      `${look} path`,
    );
    errors.line(heights, look);
    shown.forEach((at, i) => {
      const numbers = `β = (${at.beta.map((b) => fixed(b, 4)).join(", ")})`;
      const tip = `${methods[method]}, iterate ${i}: ${numbers}, distance ${tiny(gaps[i], finish)}`;
      plane.mark(at.beta, method, tip);
      errors.mark(heights[i], method, tip);
      const age = i === shown.length - 1 ? "" : "faint thin";
      if (i > 0)
        curves.curve((x) => h(at.beta[0] + at.beta[1] * x), `${look} ${age}`, curves.x, 24);
    });
    const [now, at] = [shown.at(-1), shown.length - 1];
    const where = lastStep(now, at) + (plane.holds(now.beta) ? "" : ", off the chart");
    return [methods[method], ...now.beta.map((b) => fixed(b, 6)), tiny(gaps[at], finish), where];
  }

  function draw({ data, link, safeguard, shaded, start, view }) {
    if (track?.key !== `${data} ${link}`)
      track = { ...course(given, state), key: `${data} ${link}` };
    plane.begin({ ...view, key: [track.key, shaded && safeguard] }, () =>
      drawPlane(plane, track, state),
    );
    curves.begin({ x: [-1.3, 1.3], y: [-4, 31] }, () => curves.horizontal(0, "thin grey"));
    const powers = [2, 0, -4, -8].map((power) => [
      power,
      power < 0 ? `1e${power}` : `${10 ** power}`,
    ]);
    errors.begin({ x: [-0.6, laps + 0.6], y: [-12, 3], yTicks: powers }, () => {
      errors.horizontal(Math.log10(finish), "thin grey dotted");
      errors.label([laps, Math.log10(finish) + 0.3], "arrived", "gt-tick end");
    });

    const allowed = track.allows(start);
    const order = allowed ? ["fisher", "irls", "newton"] : [];
    const runs = Object.fromEntries(
      order.map((method) => [method, track.run(start, method, safeguard)]),
    );
    state.last = Math.max(0, ...order.map((method) => runs[method].path.length - 1));
    const k = Math.min(state.k, state.last);
    curves.curve((x) => LINKS[link].h(start[0] + start[1] * x), "start", curves.x, 24);
    const rows = Object.fromEntries(
      order.map((method) => [method, drawRun(method, runs[method], k)]),
    );
    plane.mark(
      track.best.beta,
      "ink",
      `The MLE: β = (${track.best.beta.map((b) => fixed(b, 4)).join(", ")})`,
      "star",
    );
    track.x.forEach((x, i) => {
      const fitted = fixed(track.best.rows[i].mu);
      curves.mark(
        [x, track.y[i]],
        "ink",
        `Row ${i + 1}: x = ${fixed(x)}, y = ${track.y[i]}, mean at the MLE ${fitted}`,
      );
    });

    const words = allowed
      ? `Newton-Raphson ${ending(runs.newton)}. Fisher scoring, like IRLS, ${ending(runs.fisher)}.`
      : "This start gives an invalid mean, so it has no likelihood. Move it out of the grey region.";
    showStart(start, `β₀ ${fixed(start[0])}, β₁ ${fixed(start[1])}. ${words}`);
    endMeans(state).forEach((mu, side) => {
      boxes[side].show(mu);
      showEnds[side]([2 * side - 1, mu], `a mean of ${fixed(mu)}`, mu, MEANS);
    });
    for (const [name, control] of Object.entries(controls)) control.show(state[name]);
    steps.show(k, state.last, `Iteration ${k} of ${state.last}`);

    const legend = Object.entries(methods).map(([method, name]) => [method, name]);
    legend.push(["ink", "MLE", "star"]);
    if (link !== "log") legend.push(["area invalid", "invalid means"]);
    if (shaded)
      legend.push(...Object.entries(SHADES).map(([look, text]) => [`${look} outcome`, text]));
    const table = Object.entries(methods).map(
      ([method, name]) => rows[method] ?? [name, "", "", "", ""],
    );
    const verdict = allowed ? outcome(runs.newton, runs.fisher).map((look) => SHADES[look]) : [];
    return {
      words,
      legend,
      table: [["method", "β₀", "β₁", "distance", "last step"], ...table],
      runs,
      verdict,
    };
  }

  return layout(root, {
    invitation: "Drag the orange start over the contours, or drag the ends of its curve.",
    controls: [...Object.values(controls), ...boxes, steps],
    panels: [plane, curves, errors],
    state,
    draw,
    set({ link = state.link, left = usableMeans()[0], right = usableMeans()[1], ...others }) {
      change({ ...others, ...fromMeans(link, [left, right]) });
    },
  });
});
