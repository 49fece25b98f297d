// Newton's method in one parameter. Drag the start, and the tangent and the parabola follow.

import { menu, numberBox, transport } from "./controls.js";
import { LINKS, poissonRow } from "./glm.js";
import { handle } from "./handle.js";
import { layout } from "./layout.js";
import { animate } from "./motion.js";
import { clamp, fixed, mount, snap, tiny } from "./page.js";
import { Panel } from "./panel.js";

const STARTS = [0.25, 6, 0.01];
const FLOOR = 1e-12;
const GLIDE = 650; // milliseconds, as in scene.js

// Equal counts of a mean act through their average, so one row stands for them all.
function newtonPath(at, first, best, limit) {
  const path = [at(first)];
  while (path.length <= limit && path.at(-1).valid && Math.abs(path.at(-1).beta - best) >= FLOOR) {
    path.push(at(path.at(-1).next));
  }
  return path;
}

// What the step from iterate k does. `gaps` has each iterate minus the MLE.
function stepWords(gaps, k) {
  const [now, after] = gaps.slice(k);
  if (k === gaps.length - 1) return `After ${k} steps the error is ${tiny(Math.abs(now), FLOOR)}.`;
  let place = "It is past the MLE, and further away: an overshoot.";
  if (Math.abs(after) < FLOOR) place = "It is the MLE, to twelve decimal places.";
  else if (now * after > 0) place = "It is nearer to the MLE, and on the same side.";
  else if (Math.abs(after) < Math.abs(now)) place = "It is past the MLE, but nearer to it.";
  return `Both crosses mark the next iterate, β + U/J. ${place}`;
}

mount("newton", (root, { settings, total, n, steps: limit, limits }) => {
  const tangent = new Panel("Follow the tangent to zero", "β", "score U", 360, 300, 70);
  const hill = new Panel("Go to the parabola's top", "β", "ℓ − its maximum", 360, 300, 70);
  const errors = new Panel("The error in β", "iteration", "error", 280, 300, 70);
  const state = { ...settings };
  const change = (changes) => root.widget.update(changes);
  const setStart = (mu) =>
    change({ start: clamp(snap(mu, STARTS[2]), STARTS[0], STARTS[1]), k: 0 });

  const links = menu("Parameter", { log: "β = log μ", identity: "β = μ" }, (link) =>
    change({ link, k: 0 }),
  );
  const box = numberBox("Starting mean", STARTS, setStart);
  const steps = transport("Iteration", (k) => change({ k }), {
    widest: `Iteration ${limit} of ${limit}`,
    pause: 1300,
    presses: 3,
  });
  const handles = [tangent, hill].map((panel, j) =>
    handle(panel, `The start, on the ${j ? "log-likelihood" : "score"}`, {
      dragged: ([beta]) => setStart(LINKS[state.link].h(beta)),
      nudged: (across, up) => setStart(state.start + (across + up) * 5 * STARTS[2]),
      anywhere: true,
    }),
  );

  function at(link, beta) {
    const { pull: U, curvature: J, deviance } = poissonRow(LINKS[link], total / n, n, beta);
    const valid = Number.isFinite(deviance);
    return { beta, U, J, height: -deviance / 2, next: beta + U / J, valid };
  }

  // The two curves, with the path up to iterate k. The tangent and the parabola touch at `now`.
  function drawCurves(link, path, k, now) {
    const view = limits[link];
    for (const [panel, part] of [
      [tangent, "U"],
      [hill, "height"],
    ]) {
      // The axes hold still under a drag, and widen to follow an iterate that has overshot.
      const held = [...view[part], now.valid ? 1.1 * now[part] : 0];
      panel.begin({ x: view.beta, y: [Math.min(...held), Math.max(...held)], key: link }, () => {
        if (link === "identity")
          panel.rectangle([view.beta[0], panel.y[0]], [0, panel.y[1]], "invalid");
        panel.horizontal(0, "thin grey");
        panel.vertical(LINKS[link].g(total / n), "thin ink dotted");
        const across = link === "log" ? view.beta : [0.01, view.beta[1]];
        panel.curve((beta) => at(link, beta)[part], "ink", across, 240);
      });
      path.forEach((one, i) => {
        const tip = `Iterate ${i}: β = ${fixed(one.beta, 4)}, U = ${fixed(one.U, 1)}, J = ${fixed(one.J, 1)}`;
        if (one.valid) panel.mark([one.beta, one[part]], i > k ? "newton faint" : "newton", tip);
      });
      if (!now.valid) panel.vertical(now.beta, "newton");
    }
    // An invalid iterate has no tangent, so the one that led there stays.
    const { beta, U, J, height, next } = now.valid ? now : path[k - 1];
    const parabola = (b) => height + U * (b - beta) - (J * (b - beta) ** 2) / 2;
    tangent.curve((b) => U - J * (b - beta), "newton dashed tangent", view.beta, 8);
    hill.curve(parabola, "newton dashed parabola", view.beta, 240);
    const tip = `The next iterate: β = ${fixed(next, 4)}`;
    tangent.mark([next, 0], "red open", tip, "cross");
    hill.mark([next, parabola(next)], "red open", tip, "cross");
    if (next < view.beta[0]) {
      tangent.arrow([0, 0], [view.beta[0], 0], "red");
      tangent.label([view.beta[0], 0.12 * tangent.y[1]], fixed(next, 1), "gt-text red");
    }

    const { start } = state;
    const spoken = `a mean of ${start}. The first step goes to β = ${fixed(path[0].next)}`;
    handles[0]([path[0].beta, path[0].U], spoken, start, STARTS);
    handles[1]([path[0].beta, path[0].height], spoken, start, STARTS);
    tangent.end();
    hill.end();
  }

  // From one iterate to another of the same run, the point of contact slides along the curves.
  let [before, abandon] = [{}, () => {}];
  function glide(link, start, path, k) {
    const [from, to] = [before.now, path[k]];
    const slides = before.link === link && before.start === start && from.valid && to.valid;
    before = { link, start, now: to };
    abandon();
    if (!slides || from.beta === to.beta) return drawCurves(link, path, k, to);
    abandon = animate(GLIDE, (t) =>
      drawCurves(link, path, k, at(link, (1 - t) * from.beta + t * to.beta)),
    );
  }

  function draw({ link, start }) {
    const best = LINKS[link].g(total / n);
    const path = newtonPath((beta) => at(link, beta), LINKS[link].g(start), best, limit);
    const [last, k] = [path.length - 1, Math.min(state.k, path.length - 1)];
    const now = path[k];
    const error = (one) => Math.abs(one.beta - best);
    glide(link, start, path, k);

    const powers = [0, -4, -8, -12, -16].map((power) => [power, power ? `1e${power}` : "1"]);
    errors.begin({ x: [-0.5, limit + 0.5], y: [-17, 2], yTicks: powers });
    const heights = path.map((one, i) => [i, Math.log10(Math.max(error(one), 1e-16))]);
    errors.line(heights, "newton faint");
    errors.line(heights.slice(0, k + 1), "newton");
    heights.forEach((place, i) => {
      errors.mark(
        place,
        i > k ? "newton faint" : "newton",
        `Iterate ${i}: error ${tiny(error(path[i]), FLOOR)}`,
      );
    });

    const end = path[last];
    const ending = !end.valid ? "invalid" : error(end) < FLOOR ? "arrived" : "limit";
    const gaps = path.map((one) => one.beta - best);
    const words = end.valid
      ? stepWords(gaps, k)
      : `Step ${last} lands at β = ${fixed(end.beta, 3)}. A Poisson mean must be positive, so there is no likelihood there, and no next step.`;
    links.show(link);
    box.show(start);
    steps.show(k, last, `Iteration ${k} of ${last}`);

    const legend = [
      ["newton", "iterates (pale: still to come)"],
      ["red dashed", "tangent and parabola"],
    ];
    legend.push(
      ["thin ink dotted", "MLE"],
      ...(link === "log" ? [] : [["area invalid", "invalid means"]]),
    );
    const numbers = now.valid
      ? [fixed(now.U), fixed(now.J), fixed(now.next, 6)]
      : ["none", "none", "none"];
    const row = [`${k}`, fixed(now.beta, 6), ...numbers, tiny(error(now), FLOOR)];
    return {
      words,
      legend,
      table: [["k", "β", "U", "J", "β + U/J", "error"], row],
      path,
      ending,
    };
  }

  return layout(root, {
    invitation: "Drag the orange start along either curve. Then step forward.",
    controls: [links, box, steps],
    panels: [tangent, hill, errors],
    room: [
      { link: "log", start: STARTS[1] },
      { link: "identity", start: STARTS[0] },
      { link: "identity", start: STARTS[1] },
    ].map(draw),
    state,
    draw,
  });
});
