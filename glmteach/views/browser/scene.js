// A widget whose views Python has computed, one for each setting of its controls.

import { menu, slider, tickBox, transport } from "./controls.js";
import { knobsOf } from "./knobs.js";
import { layout } from "./layout.js";
import { drawBetween, ringRow } from "./marks.js";
import { animate, motionless } from "./motion.js";
import { longest, mount } from "./page.js";
import { Panel } from "./panel.js";

const [GLIDE, SETTLE] = [650, 450]; // milliseconds for a step forward, and for any other change
const HOLD = 250; // milliseconds at each picture on the way

// Follows the positions in packing.py's store. What was stored once becomes one object.
function unpack({ views, store }) {
  const made = new Map();
  const once = (make) => (k) => made.get(k) ?? made.set(k, make(store[k])).get(k);
  const sums = once((differences) => {
    let total = 0;
    return differences.map((difference) => {
      total += difference ?? 0;
      return difference === null ? Number.NaN : total;
    });
  });
  const mark = once((one) => {
    const [texts, size] = [store[one.texts], store[one.size]];
    return { ...one, x: sums(one.x), y: sums(one.y), texts, size };
  });
  const panel = once(({ title, x, y, marks }) => ({
    title,
    x: store[x],
    y: store[y],
    marks: marks.map(mark),
  }));
  const entry = ([kind, look, label, shape]) => [
    `${look} ${{ area: "area", line: "joined" }[kind] ?? ""}`,
    label,
    shape,
  ];
  return views.map((view) => ({
    panels: view.panels.map(panel),
    via: view.via.map((panels) => panels.map(panel)),
    words: store[view.words],
    table: store[view.table],
    legend: store[view.legend].map(entry),
    readout: view.readout,
  }));
}

// Settings are numbered as an odometer counts: the last control turns fastest.
const optionOf = ({ name, options }, state) => options.findIndex(([, v]) => v === state[name]);
const countOf = (controls) => controls.reduce((count, { options }) => count * options.length, 1);
const numberOf = (controls, state) =>
  controls.reduce((number, one) => number * one.options.length + optionOf(one, state), 0);
const settingsOf = (controls, number) =>
  Object.fromEntries(
    controls.map(({ name, options }, k) => {
      const turns = Math.floor(number / countOf(controls.slice(k + 1)));
      return [name, options[turns % options.length][1]];
    }),
  );

function makeControl(control, change) {
  const { name, label, kind, options } = control;
  const texts = options.map(([text]) => text);
  const choose = (k) => change({ [name]: options[Number(k)][1] });
  const made = {
    menu: () => menu(label, { ...texts }, choose),
    tick: () => tickBox(label, choose),
    slider: () => slider(label, texts, choose),
  }[kind]();
  return { node: made.node, show: (state) => made.show(optionOf(control, state)) };
}

mount("scene", (root, given) => {
  const { controls, settings, invitation, phone, rows } = given;
  const views = unpack(given);
  const panels = given.sizes.map((size) => new Panel("", "", "", ...size));
  const change = (changes) => root.widget.update(changes);
  const showKnobs = knobsOf(panels, views[0], controls, change);

  const stepped = given.steps.map((name) => controls.find((one) => one.name === name));
  const others = controls.filter((one) => !stepped.includes(one));
  const inputs = others.map((one) => makeControl(one, change));
  const readouts = views.map((view, number) => {
    const state = settingsOf(controls, number);
    const texts = stepped.map((one) => `${one.label}: ${one.options[optionOf(one, state)][0]}`);
    return view.readout || texts.join(", ");
  });
  const steps =
    stepped.length &&
    transport(stepped[0].label, (k) => change(settingsOf(stepped, k)), {
      widest: longest(readouts),
      pause: 2 * GLIDE + (GLIDE + HOLD) * Math.max(...views.map((view) => view.via.length)),
      presses: given.presses ?? Infinity,
    });

  let shown = null; // the panels' last complete picture
  let before = null;
  let abandon = () => {};
  function travel([next, ...rest], milliseconds) {
    const from = shown ?? next;
    const paint = (t) => {
      if (t > 0.5) shown = next;
      for (const [k, panel] of panels.entries()) drawBetween(panel, from[k], next[k], t);
    };
    if (from.every((panel, k) => panel === next[k]) || motionless()) {
      paint(1);
      return rest.length && travel(rest, milliseconds);
    }
    abandon = animate(milliseconds, paint, () => {
      if (!rest.length) return;
      const timer = setTimeout(() => travel(rest, milliseconds), HOLD);
      abandon = () => clearTimeout(timer);
    });
  }
  for (const panel of panels) {
    panel.pointed = (row) => {
      for (const [k, one] of panels.entries()) ringRow(one, shown[k], row);
    };
  }

  function draw(state) {
    const number = numberOf(controls, state);
    const [view, k, choice] = [views[number], numberOf(stepped, state), numberOf(others, state)];
    const forward = before?.choice === choice && k === before.k + 1;
    before = { k, choice };
    abandon();
    const through = forward && !motionless() ? view.via : [];
    travel([...through, view.panels], forward ? GLIDE : SETTLE);
    for (const input of inputs) input.show(state);
    showKnobs(view, state);
    if (steps) steps.show(k, countOf(stepped) - 1, readouts[number]);
    return view;
  }

  // A slide may give a value, or the text that the reader sees for it.
  function set(changes) {
    const values = Object.entries(changes).map(([name, wanted]) => {
      const { options = [] } = controls.find((one) => one.name === name) ?? {};
      const found = options.find(([, v]) => v === wanted) ?? options.find(([t]) => t === wanted);
      if (!found) throw new Error(`This widget has no setting ${name}=${wanted}.`);
      return [name, found[1]];
    });
    change(Object.fromEntries(values));
  }

  return layout(root, {
    invitation,
    controls: steps ? [...inputs, given.presses === 0 ? { node: steps.node } : steps] : inputs,
    panels,
    rows,
    phone,
    room: views,
    state: { ...settings },
    draw,
    set,
    first: settingsOf(stepped, 0),
  });
});
