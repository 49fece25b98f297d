// Menus, boxes and the buttons that step. Each has a `node`, and `show` puts a value into it.

import { clamp, element, longest, setText } from "./page.js";

function labelled(label, input, show) {
  input.setAttribute("aria-label", label);
  const parts = input.type === "checkbox" ? [input, label] : [label, input];
  return { node: element("label", {}, ...parts), show };
}

// `options` maps each value to what the reader sees.
export function menu(label, options, changed) {
  const choices = Object.entries(options).map(([value, text]) =>
    element("option", { value }, text),
  );
  const select = element("select", {}, ...choices);
  select.addEventListener("change", () => changed(select.value));
  return labelled(label, select, (value) => {
    select.value = value;
  });
}

export function tickBox(label, changed) {
  const input = element("input", { type: "checkbox" });
  input.addEventListener("change", () => changed(input.checked));
  return labelled(label, input, (value) => {
    input.checked = value;
  });
}

// Text that keeps the width of `widest`, so that what stands beside it never moves.
const steady = (widest) => element("span", { class: "gt-readout", "data-text": widest });

// A slider over a list of texts. `changed` and `show` have a position in that list.
export function slider(label, texts, changed) {
  const input = element("input", { type: "range", min: 0, max: texts.length - 1 });
  const readout = steady(longest(texts));
  input.addEventListener("input", () => changed(Number(input.value)));
  const made = labelled(label, input, (k) => {
    input.value = k;
    input.setAttribute("aria-valuetext", texts[k]);
    setText(readout, texts[k]);
  });
  made.node.append(readout);
  return made;
}

// It always shows the value that is drawn: a number out of range goes to the nearer end.
export function numberBox(label, [min, max, step], changed) {
  const input = element("input", { type: "number", min, max, step });
  let drawn = min;
  input.addEventListener("change", () => {
    const typed = input.valueAsNumber;
    const decimals = step < 1 ? 3 : 0;
    input.value = drawn;
    if (Number.isFinite(typed)) changed(Number(clamp(typed, min, max).toFixed(decimals)));
  });
  return labelled(label, input, (value) => {
    drawn = Number(value.toFixed(3));
    input.value = drawn;
  });
}

// A slider with Back, Forward and Play. `show(k, last, words)` says where it stands.
// `widest` is the longest of those words, and `pause` the milliseconds for each step of Play.
// A presenter's remote goes no further than step number `presses`. The `main` button stands out.
export function transport(label, changed, options = {}) {
  const { widest = `${label} 20 of 20`, pause: gap = 900, presses = Infinity, main } = options;
  const range = element("input", { type: "range", min: 0, "aria-label": label });
  const readout = steady(widest);
  const button = (text) => element("button", { type: "button" }, text);
  const [back, forward, play] = ["Back", "Forward", "Play"].map(button);
  (main === "Play" ? play : forward).className = "gt-main";
  const node = element("div", { class: "gt-transport" }, range, back, forward, play, readout);
  let timer = null;

  const move = (by) => changed(clamp(Number(range.value) + by, 0, Number(range.max)));
  function pause() {
    clearInterval(timer);
    timer = null;
    play.textContent = "Play";
  }
  for (const [part, event, by] of [
    [range, "input", 0],
    [back, "click", -1],
    [forward, "click", 1],
  ]) {
    part.addEventListener(event, () => {
      pause();
      move(by);
    });
  }
  play.addEventListener("click", () => {
    if (timer) return pause();
    if (range.value === range.max) changed(0);
    else move(1);
    if (range.value === range.max) return;
    play.textContent = "Pause";
    timer = setInterval(() => {
      move(1);
      if (range.value === range.max) pause();
    }, gap);
  });
  function show(k, last, words) {
    range.max = last;
    range.value = k;
    node.classList.toggle("gt-ended", k === last);
    range.setAttribute("aria-valuetext", words);
    setText(readout, words);
  }
  // For a presenter's remote. False at an end, where the deck takes over.
  function step(by) {
    const before = range.value;
    pause();
    if (by > 0 && Number(before) >= presses) return false;
    move(by);
    return range.value !== before;
  }
  return { node, show, step };
}
