// Drag the start, and the three methods race from there to the maximum.

import { menu, tickBox, transport } from "./controls.js";
import { changingBox, changingMenu } from "./dependent.js";
import { handle } from "./handle.js";
import {
  beginPanels,
  betaText,
  commentary,
  drawMeans,
  drawRuns,
  HEADER,
  legendOf,
  raceRoom,
  standing,
} from "./lanes.js";
import { layout } from "./layout.js";
import { motionless, printed } from "./motion.js";
import { outcome, SHADES, shading } from "./outcomes.js";
import { clamp, element, mount } from "./page.js";
import { Panel } from "./panel.js";
import { redrawer, timeLeft } from "./slices.js";
import { trackOf } from "./track.js";

const [STRIDE, RUN] = [550, 5000]; // milliseconds to draw a step, and at most for a whole race

const onGrid = (value, step) => Number((Math.round(value / step) * step).toPrecision(12));

// A round step of a drag along an axis, of a pixel or two.
function dragStep([low, high]) {
  const most = (high - low) / 150;
  const power = 10 ** Math.floor(Math.log10(most));
  return [5 * power, 2 * power].find((size) => size <= most) ?? power;
}

mount("race", (root, { settings, opening, sets, methods, laps }) => {
  const panels = {
    plane: new Panel("Paths on the log-likelihood", "", "", 420, 320, 70),
    curves: new Panel("Fitted means", "", "", 310, 320),
    errors: new Panel("Distance to the MLE", "iteration", "", 270, 320, 50),
  };
  const { plane, curves } = panels;
  const change = (changes) => root.widget.update(changes);
  const again = redrawer(root);
  const state = { ...settings, ...opening, shaded: false, running: false };

  const tracks = new Map();
  function trackFor({ data, link }) {
    const key = `${data} ${link}`;
    if (!tracks.has(key)) tracks.set(key, { ...trackOf(sets[data].tracks[link], laps), key });
    return tracks.get(key);
  }

  // The window changes only here, and never under a drag on the contours.
  function fromMeans(choice, means) {
    const { through, windows } = trackFor(choice);
    const start = through(means);
    if (!start.every(Number.isFinite)) return {}; // the inverse link gives no mean of 0
    const holds = ({ x, y }) => [x, y].every((ends, j) => clamp(start[j], ...ends) === start[j]);
    return { start, view: holds(windows[0]) ? 0 : windows.length - 1 };
  }
  function endMeans() {
    const { ends, meanOf, means } = trackFor(state);
    return ends.map((i) => clamp(meanOf(state.start, i), means[0], means[1]));
  }
  function setMean(side, mu) {
    const { means } = trackFor(state);
    change(fromMeans(state, endMeans().with(side, clamp(mu, means[0], means[1]))));
  }
  const dragSteps = () => [plane.x, plane.y].map(dragStep);
  const setStart = (start) =>
    change({ start: plane.nearestInside(start).map((b, j) => onGrid(b, dragSteps()[j])) });

  // Under the names of Python's controls. Other data are another race, which has not been run.
  function set({ data = state.data, link, left, right, ...others }) {
    const alike = String(sets[data].start) === String(sets[state.data].start); // as the counts are
    link ??= alike ? state.link : Object.keys(sets[data].tracks)[0];
    const means = alike ? endMeans() : sets[data].start;
    const start = fromMeans({ data, link }, [left ?? means[0], right ?? means[1]]);
    change({ k: data === state.data ? state.k : 0, ...others, data, link, ...start });
  }
  Object.assign(state, fromMeans(state, [settings.left, settings.right]));

  const titles = Object.entries(sets).map(([name, { title }]) => [name, title]);
  const guards = { none: "none", halving: "halving", damping: "damping" };
  const controls = {
    data: menu("Data", Object.fromEntries(titles), (data) => set({ data })),
    link: changingMenu("Link", (link) => set({ link })),
    safeguard: menu("Safeguard", guards, (safeguard) => change({ safeguard })),
    shaded: tickBox("Shade by outcome", (shaded) => change({ shaded })),
  };
  const boxes = [0, 1].map((side) => changingBox((mu) => setMean(side, mu)));
  const bothBoxes = element("span", { class: "gt-boxes" }, "Starting means");
  bothBoxes.append(...boxes.map((box) => box.node));
  // Left at the last step, the slider stays there, however long the next race is.
  const moved = (k) => change({ k: k === state.last ? laps : k, running: false });
  const steps = transport("Iteration", moved, { pause: 750, main: "Play" });
  // To drag a handle is to run the race, if it has not begun.
  function racing(move) {
    return (place) => {
      if (state.k === 0) state.k = laps;
      move(place);
    };
  }
  const showStart = handle(plane, "The start: the arrow keys move it over the contours", {
    dragged: racing(setStart),
    nudged: (...by) => setStart(state.start.map((b, j) => b + 2 * by[j] * dragSteps()[j])),
    anywhere: true,
  });
  const meanStep = () => trackFor(state).means[2];
  const showEnds = ["left", "right"].map((end, side) =>
    handle(curves, `The starting curve at its ${end} end`, {
      dragged: racing(([, mu]) => setMean(side, onGrid(mu, meanStep()))),
      nudged: (across, up) => setMean(side, endMeans()[side] + (across + up) * meanStep()),
    }),
  );

  let [race, shade] = [{}, null];
  function raceFor(track, { start, safeguard }) {
    const key = String([track.key, start, safeguard]);
    if (race.key === key) return race;
    const first = track.model.at(start);
    const names = first.valid ? Object.keys(methods) : [];
    const runs = Object.fromEntries(names.map((one) => [one, track.run(first, one, safeguard)]));
    return { key, runs, last: Math.max(1, ...names.map((one) => runs[one].path.length - 1)) };
  }
  function shadeFor(track, { view, safeguard }) {
    const key = String([track.key, view, safeguard]);
    const kept = shade?.key === key ? shade : shading(track, track.windows[view], safeguard);
    return { ...kept, key, left: kept.extend(timeLeft()) };
  }

  // How far the paths are drawn. They grow by one step, or through a whole run, or else they jump.
  function reach(k, running) {
    if (k !== race.k) {
      const grows = k === race.k + 1 || (running && k > race.k);
      Object.assign(race, { from: grows ? race.k : k, since: performance.now(), k });
    }
    const stride = Math.min(STRIDE, RUN / (k - race.from));
    const at = race.from + (performance.now() - race.since) / stride;
    if (motionless() || at >= k) return k;
    const t = at % 1;
    return at - t + t * t * (3 - 2 * t);
  }

  // One press of a presenter's remote runs the whole race, and one press back undoes that.
  function step(by) {
    const moves = by > 0 ? state.k < state.last : state.k > 0;
    if (moves) change({ k: by > 0 ? laps : 0, running: by > 0 });
    return moves;
  }

  function draw({ data, shaded, start, view, running }) {
    const track = trackFor(state);
    race = raceFor(track, state);
    if (shaded) shade = shadeFor(track, state);
    const { runs, last } = race;
    state.last = last;
    const goal = printed() ? last : Math.min(state.k, last);
    const drawn = reach(goal, running);
    const k = running ? Math.floor(drawn) : goal;
    const unfinished = shaded && shade.left > 0;
    again(drawn < goal || unfinished, unfinished && drawn === goal && shade.extend);

    beginPanels(panels, track, track.windows[view], laps, shaded ? shade : null);
    drawMeans(curves, track, start, "start");
    drawRuns(panels, track, methods, runs, drawn);

    const words = commentary(runs, k, track);
    showStart(start, `${betaText(track, start)}. ${words}`);
    track.ends.forEach((i, side) => {
      const mu = Math.min(track.meanOf(start, i), 1e15 * meanStep());
      boxes[side].show(mu, track.means, `Starting mean at ${track.endNames[side]}`);
      const spoken = `a mean of ${Number(mu.toPrecision(4))}`;
      showEnds[side]([track.shown.x[i], mu], spoken, mu, track.means);
    });
    for (const [name, control] of Object.entries(controls)) {
      control.show(state[name], Object.keys(sets[data].tracks));
    }
    // The length of the race would give its result away.
    steps.show(k, last, k === last ? `Iteration ${k} of ${last}` : `Iteration ${k}`);

    const rows = Object.entries(methods).map(([method, name]) =>
      runs[method] ? [name, ...standing(track, runs[method], k, plane)] : [name],
    );
    const legend = legendOf(methods, track.windows[view].invalid.length > 0, shaded);
    const verdict = runs.newton ? outcome(runs.newton, runs.fisher).map((one) => SHADES[one]) : [];
    return { words, legend, table: [HEADER, ...rows], runs, verdict };
  }

  // A model of one's own has one set of data and one link.
  const offered =
    titles.length > 1 ? Object.values(controls) : [controls.safeguard, controls.shaded];
  return layout(root, {
    invitation: "Press Play to run the race. Then drag the orange start, or the ends of its curve.",
    controls: [...offered, { node: bothBoxes }, { node: steps.node, step }],
    panels: Object.values(panels),
    room: [raceRoom(methods)],
    state,
    draw,
    set,
  });
});
