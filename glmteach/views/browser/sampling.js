// Draw a data set, fit it, and drop its estimate into a histogram. Then ten more, then thousands.

import { menu, slider } from "./controls.js";
import { changingMenu } from "./dependent.js";
import { handle } from "./handle.js";
import { drawChosen, drawDataSet, drawHistogram, drawQuantiles, legendOf } from "./histogram.js";
import { layout } from "./layout.js";
import { motionless, printed } from "./motion.js";
import { element, longest, mount, setText } from "./page.js";
import { Panel } from "./panel.js";
import { drawnReplicates, savedReplicates } from "./replicates.js";
import { redrawer, timeLeft } from "./slices.js";
import { aboutAll, aboutOne, grouped, headerOf, tableOf, tally, valueText } from "./tally.js";

const FEW = 25; // so many data sets can be seen to fall one by one
// Milliseconds for one data set, for a few, for thousands, and for a change of scale.
const [ONE, SEVERAL, POUR, ZOOM] = [1300, 3000, 2200, 500];
const BUSY = "Drawing the data sets, and fitting each one.";
const UNSAVED = "The page holds every estimate, but not every data set.";
const SAME = "These are the same ones again.";

// A number on its way from one value to another. `at()` has the share of the time that has passed.
function journey(from, to, milliseconds) {
  const began = performance.now();
  const at = () => (motionless() ? 1 : Math.min((performance.now() - began + 1) / milliseconds, 1));
  return { from, to, at };
}

// How many data sets have landed. A fraction says how far the next one has got.
function landed({ from, to, at }) {
  const t = at();
  if (t === 1) return to;
  if (to - from <= FEW) return from + t * (to - from);
  return Math.ceil(Math.max(from, 1) ** (1 - t) * to ** t);
}

// Up to `most` of the first `count` data sets that pass a test, the latest first.
function latest(count, most, passes) {
  const found = [];
  for (let k = Math.ceil(count) - 1; k >= 0 && found.length < most; k--) {
    if (passes(k)) found.push(k);
  }
  return found;
}

// The buttons that draw. `step` is for a presenter's remote, which goes through the `stages`.
function drawButtons(state, change, most, endless) {
  const afresh = (drawn) => change({ drawn, round: state.round + 1, chosen: null });
  function more(count) {
    if (!endless && state.drawn + count > most) afresh(count);
    else change({ drawn: state.drawn + count, chosen: null });
  }
  const actions = {
    "Draw 1": () => more(1),
    "Draw 10": () => more(10),
    [`Draw ${grouped(most)}`]: () => (state.drawn < most ? more(most - state.drawn) : afresh(most)),
    "Start again": () => afresh(1),
  };
  const buttons = Object.entries(actions).map(([text, action]) => {
    const button = element("button", { type: "button" }, text);
    button.addEventListener("click", action);
    return button;
  });
  buttons[0].className = "gt-main";
  const readout = element("span", { class: "gt-readout", "data-text": "00,000 data sets" });
  const stages = [1, 11, most];
  return {
    node: element("div", { class: "gt-transport gt-draw" }, ...buttons, readout),
    show: (count) => setText(readout, `${grouped(count)} data set${count === 1 ? "" : "s"}`),
    step(by) {
      const later = stages.find((count) => count > state.drawn);
      const drawn = by > 0 ? later : stages.findLast((count) => count < state.drawn);
      if (drawn) change({ drawn, chosen: null });
      return Boolean(drawn);
    },
  };
}

// The menus and sliders that choose the truth, or a fit's coefficient. Each shows the state.
function truthControls({ saved, truths, ns, ms }, state, choose) {
  if (saved) {
    const names = saved.coefficients.map(({ name }) => name);
    const made = menu("Coefficient", { ...names }, (k) => choose({ coefficient: names[k] }));
    return [{ node: made.node, show: () => made.show(names.indexOf(state.coefficient)) }];
  }
  const pairs = Object.values(truths);
  const now = () => truths[state.truth];
  const linksOf = (family) => pairs.filter((one) => one.family === family).map((one) => one.link);
  const family = changingMenu("Family", (one) => choose({ truth: `${one}, ${linksOf(one)[0]}` }));
  const link = changingMenu("Link", (one) => choose({ truth: `${now().family}, ${one}` }));
  const families = [...new Set(pairs.map((one) => one.family))];
  const size = (name, label, values) => {
    const made = slider(label, values.map(String), (k) => choose({ [name]: values[k] }));
    return { node: made.node, show: () => made.show(values.indexOf(state[name])) };
  };
  return [
    { node: family.node, show: () => family.show(now().family, families) },
    { node: link.node, show: () => link.show(now().link, linksOf(now().family)) },
    size("n", "Rows n", ns),
    size("m", "Group size m", ms),
  ];
}

mount("sampling", (root, given) => {
  const { settings, opening, saved, most, bar, usualN } = given;
  const sample = new Panel("", "", "", 310, 320, 54);
  const heap = new Panel("", "", "data sets", 460, 320, 66);
  const quantiles = new Panel("Normal if on the line", "normal quantile", "", 230, 320, 48);
  const state = { ...settings, ...opening, round: 0, chosen: null };
  const change = (changes) => root.widget.update(changes);
  const again = redrawer(root);
  const sourceOf = (choice) => (saved ? savedReplicates : drawnReplicates)(given, choice);

  const inputs = truthControls(given, state, (changes) => change({ ...changes, chosen: null }));
  const scales = { raw: "raw", standardised: "standardised" };
  const scaleMenu = menu("Scale", scales, (scale) => change({ scale }));
  const buttons = drawButtons(state, change, most, !saved);

  // What is on the screen, which follows the state as fast as the eye and the processor allow.
  const now = { key: "", round: 0, source: null, count: 0, shown: 0, reach: null };
  let [drops, zoom] = [journey(0, 0, 1), null];

  function follow(drawn) {
    const { truth, n, m, coefficient, round, scale } = state;
    const key = JSON.stringify([truth, n, m, coefficient, round]);
    if (key !== now.key) {
      const source = sourceOf(state);
      drops = round === now.round ? journey(drawn, drawn, 1) : journey(0, 0, 1);
      Object.assign(now, { key, round, source, count: drops.to });
    }
    if (drawn !== drops.to) {
      const added = drawn - drops.to;
      const time = added === 1 ? ONE : added <= FEW ? SEVERAL : POUR;
      drops = journey(added > 0 ? Math.max(drops.to, 0) : drawn, drawn, added > 0 ? time : 1);
    }
    const wanted = landed(drops);
    const compute = (hasTime) => now.source.grow(drawn, hasTime);
    compute(timeLeft());
    now.count = Math.min(wanted, now.source.z.length);

    const reach = scale === "raw" ? now.source.rawReach / now.source.se : given.reach;
    if (reach !== zoom?.to) zoom = journey(now.reach ?? reach, reach, now.reach ? ZOOM : 1);
    const t = zoom.at();
    now.reach = t === 1 ? reach : zoom.from * (reach / zoom.from) ** (t * t * (3 - 2 * t));
    again(now.count < drawn || t < 1, now.count < wanted && t === 1 && compute);
  }

  // Of the data sets that can be shown, the one with the least `gap`. Later ones win a tie.
  function choose(gap) {
    const { source, count } = now;
    let [chosen, least] = [state.chosen, Infinity];
    for (let k = Math.floor(count) - 1; k >= 0; k--) {
      const here = source.has(k) ? gap(placeOf(k)) : Infinity;
      if (here < least) [chosen, least] = [k, here];
    }
    change({ chosen });
  }
  // Those left out stand to the right of all the others.
  function placeOf(k) {
    const z = now.source.z[k];
    return Number.isNaN(z) ? 1.15 * now.reach : Math.min(z, now.reach);
  }
  const showDot = handle(heap, "The data set that is shown, chosen by its estimate", {
    dragged: ([z]) => choose((at) => Math.abs(at - z)),
    nudged(across, up) {
      const [from, by] = [placeOf(now.shown), (across + up) * bar];
      choose((at) => ((at - from) * by > 0 ? Math.abs(at - from - by) : Infinity));
    },
    anywhere: true,
  });

  function draw({ scale, chosen, n, m, round }) {
    const drawn = printed() ? most : state.drawn;
    follow(drawn);
    const { source, count, reach } = now;
    const [whole, resting] = [Math.floor(count), count === drawn];
    const [newest] = latest(count, 1, source.has);
    const k = resting && chosen !== null && chosen < whole ? chosen : newest;
    const t = k === whole ? count - whole : 1;
    now.shown = k;

    const counted = tally(source, whole, bar);
    const compared = scale === "raw" && whole > FEW && !saved && (n !== usualN || m !== 1);
    const others = latest(count, 12, (one) => {
      return one !== k && source.typical(one) && source.status[one] === "converged";
    });
    drawDataSet(sample, source, k, t, others);
    drawHistogram(heap, source, counted, { scale, reach, bar, compared });
    const place = drawChosen(heap, source, k, t, counted, { scale, reach, bar });
    drawQuantiles(quantiles, source, counted);

    showDot(place, aboutOne(source, k));
    for (const input of inputs) input.show();
    scaleMenu.show(scale);
    buttons.show(Math.ceil(count));
    let words = aboutOne(source, k);
    if (chosen === null) {
      if (newest < whole - 1) words = `${UNSAVED} ${words}`;
      if (drawn >= 100) words = resting ? aboutAll(source, counted) : BUSY;
      if (saved && round > 0 && count === most) words += ` ${SAME}`;
    }
    const legend = legendOf(source, compared && usualN);
    return { words, legend, table: tableOf(source, counted), source, counted };
  }

  const worst = { count: 10000, errors: [2, -2], leftOut: 9999, noMle: 4444 };
  const { noun } = sourceOf(state);
  const truthText = longest(Object.values(given.truths ?? {}).map(({ text }) => text));
  const widest = saved ? sourceOf(state) : { joined: true, truthText: `the truth: ${truthText}` };
  const values = saved?.coefficients ?? [{ beta: -0.1, se: 0.0001 }];
  const mean = longest(values.map(({ beta, se }) => valueText(-Math.abs(beta) - se, se)));
  const sd = longest(values.map(({ se }) => valueText(se, se)));
  const cells = ["theory", "00,000", "0,000", mean, sd, "0.000 ± 0.000"];

  // The first estimate drops when the reader first sees the widget.
  new IntersectionObserver(
    ([{ isIntersecting }], observer) => {
      if (!isIntersecting) return;
      observer.disconnect();
      if (state.drawn === 1 && state.round === 0) drops = journey(0.5, 1, 0.6 * ONE);
      root.widget.redraw();
    },
    { threshold: 0.6 },
  ).observe(heap.node);

  return layout(root, {
    invitation: "Draw more data sets. Then drag the orange dot, to see the data behind any bar.",
    controls: [...inputs, scaleMenu, buttons],
    panels: [sample, heap, quantiles],
    phone: [[0, 2], [1]],
    room: [
      {
        words: `${aboutAll({ noun }, worst)} ${saved ? SAME : ""}`,
        legend: legendOf(widest, !saved && usualN),
        table: [headerOf(noun), cells, cells],
      },
    ],
    state,
    draw,
    set: (changes) => change({ ...changes, chosen: null }),
    first: { drawn: 1, chosen: null },
  });
});
