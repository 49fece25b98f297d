// Newton's method in one parameter. Drag the start, and the tangent and the parabola follow.

import { menu, numberBox, transport } from "./controls.js";
import { LINKS, poissonRow } from "./glm.js";
import { handle } from "./handle.js";
import { layout } from "./layout.js";
import { clamp, counted, fixed, mount, snap, tiny } from "./page.js";
import { Panel } from "./panel.js";

const STARTS = [0.25, 6, 0.01];
const FLOOR = 1e-12;
const VIEWS = {
  log: { x: [-1.7, 3.2], score: [-900, 350], height: [-520, 260] },
  identity: { x: [-1.6, 6.4], score: [-250, 800], height: [-520, 260] },
};

// Equal counts of a mean act through their average, so one row stands for them all.
function newtonPath(at, first, best, limit) {
  const path = [at(first)];
  while (path.length <= limit && path.at(-1).valid && Math.abs(path.at(-1).beta - best) >= FLOOR) {
    path.push(at(path.at(-1).next));
  }
  return path;
}

mount("newton", (root, { settings, total, n, steps: limit }) => {
  const tangent = new Panel("Follow the tangent to zero", "β", "score U");
  const hill = new Panel("Go to the parabola's top", "β", "ℓ − its maximum");
  const errors = new Panel("The error in β", "iteration", "", 270);
  const state = { ...settings };
  const change = (changes) => root.widget.update(changes);
  const setStart = (mu) =>
    change({ start: clamp(snap(mu, STARTS[2]), STARTS[0], STARTS[1]), k: 0 });

  const links = menu("Parameter", { log: "β = log μ", identity: "β = μ" }, (link) =>
    change({ link, k: 0 }),
  );
  const box = numberBox("Starting mean", STARTS, setStart);
  const steps = transport("Iteration", (k) => change({ k }));
  const handles = [tangent, hill].map((panel, j) =>
    handle(panel, `The start, on the ${j ? "log-likelihood" : "score"}`, {
      dragged: ([beta]) => setStart(LINKS[state.link].h(beta)),
      nudged: (across, up) => setStart(state.start + (across + up) * 5 * STARTS[2]),
      anywhere: true,
    }),
  );

  function draw({ link, start }) {
    const at = (beta) => {
      const { pull: U, curvature: J, deviance } = poissonRow(LINKS[link], total / n, n, beta);
      return {
        beta,
        U,
        J,
        height: -deviance / 2,
        next: beta + U / J,
        valid: Number.isFinite(deviance),
      };
    };
    const [best, view] = [LINKS[link].g(total / n), VIEWS[link]];
    const path = newtonPath(at, LINKS[link].g(start), best, limit);
    const [last, k] = [path.length - 1, Math.min(state.k, path.length - 1)];
    const now = path[k];
    const error = (one) => Math.abs(one.beta - best);

    for (const [panel, part, [low, high]] of [
      [tangent, "U", view.score],
      [hill, "height", view.height],
    ]) {
      // The axes hold still under a drag, and widen to follow an iterate that has overshot.
      const here = now.valid ? 1.1 * now[part] : 0;
      panel.begin({ x: view.x, y: [Math.min(low, here), Math.max(high, here)], key: link }, () => {
        if (link === "identity")
          panel.rectangle([view.x[0], panel.y[0]], [0, panel.y[1]], "invalid");
        panel.horizontal(0, "thin grey");
        panel.vertical(best, "thin ink dotted");
        panel.curve(
          (beta) => at(beta)[part],
          "ink",
          link === "log" ? view.x : [0.01, view.x[1]],
          240,
        );
      });
      path.forEach((one, i) => {
        const tip = `Iterate ${i}: β = ${fixed(one.beta, 4)}, U = ${fixed(one.U, 1)}, J = ${fixed(one.J, 1)}`;
        if (one.valid) panel.mark([one.beta, one[part]], i > k ? "newton faint" : "newton", tip);
      });
      if (!now.valid) panel.vertical(now.beta, "newton");
    }
    if (now.valid) {
      const { beta, U, J, height, next } = now;
      tangent.curve((b) => U - J * (b - beta), "newton dashed tangent", view.x, 8);
      hill.curve(
        (b) => height + U * (b - beta) - (J * (b - beta) ** 2) / 2,
        "newton dashed parabola",
        view.x,
        240,
      );
      const tip = `The next iterate: β = ${fixed(next, 4)}`;
      tangent.mark([next, 0], "red open", tip, "cross");
      hill.mark([next, height + U ** 2 / (2 * J)], "red open", tip, "cross");
    }
    if ((now.valid ? now.next : now.beta) < view.x[0])
      tangent.note("the step lands off the chart, to the left");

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
    const words = {
      invalid: `Step ${last} lands at β = ${fixed(end.beta, 3)}. A Poisson mean must be positive, so there is no likelihood there, and no next step.`,
      arrived: `Both crosses mark the next iterate, β + U/J. From this start the error is under ${FLOOR} after ${counted(last, "step")}.`,
      limit: `Both crosses mark the next iterate, β + U/J. From this start the error is still ${tiny(error(end), FLOOR)} after ${last} steps.`,
    }[ending];
    const spoken = `a mean of ${start}. The first step goes to β = ${fixed(path[0].next)}`;
    handles[0]([path[0].beta, path[0].U], spoken, start, STARTS);
    handles[1]([path[0].beta, path[0].height], spoken, start, STARTS);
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
      ? [fixed(now.U, 3), fixed(now.J, 3), fixed(now.next, 6)]
      : ["none", "none", "none"];
    const row = [`${k}`, fixed(now.beta, 6), ...numbers, tiny(error(now), FLOOR)];
    return {
      words,
      legend,
      table: [["iteration", "β", "U", "J", "β + U/J", "error in β"], row],
      path,
      ending,
    };
  }

  return layout(root, {
    invitation: "Drag the orange start along either curve. Then step forward.",
    controls: [links, box, steps],
    panels: [tangent, hill, errors],
    state,
    draw,
  });
});
