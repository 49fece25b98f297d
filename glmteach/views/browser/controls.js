// Menus, boxes and the buttons that step. Each has a `node`, and `show` puts a value into it.

import { clamp, element, setText } from "./page.js";

const PAUSE = 900; // milliseconds for each step while playing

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
export function transport(label, changed) {
  const slider = element("input", { type: "range", min: 0, "aria-label": label });
  const readout = element("span", { class: "gt-readout" });
  const button = (text) => element("button", { type: "button" }, text);
  const [back, forward, play] = ["Back", "Forward", "Play"].map(button);
  const node = element("div", { class: "gt-transport" }, slider, back, forward, play, readout);
  let timer = null;

  const move = (by) => changed(clamp(Number(slider.value) + by, 0, Number(slider.max)));
  function pause() {
    clearInterval(timer);
    timer = null;
    play.textContent = "Play";
  }
  for (const [part, event, by] of [
    [slider, "input", 0],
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
    if (slider.value === slider.max) changed(0);
    play.textContent = "Pause";
    timer = setInterval(() => {
      move(1);
      if (slider.value === slider.max) pause();
    }, PAUSE);
  });
  function show(k, last, words) {
    slider.max = last;
    slider.value = k;
    slider.setAttribute("aria-valuetext", words);
    setText(readout, words);
  }
  // For a presenter's remote. False at an end, where the deck takes over.
  function step(by) {
    const before = slider.value;
    pause();
    move(by);
    return slider.value !== before;
  }
  return { node, show, step };
}
