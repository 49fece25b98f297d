// Controls whose choices depend on another control. They keep their place when the choices change.

import { menu } from "./controls.js";
import { clamp, element } from "./page.js";

// `show(value, choices)` takes the words that the menu now offers.
export function changingMenu(label, changed) {
  const { node, show } = menu(label, {}, changed);
  const select = node.querySelector("select");
  select.className = "gt-changing";
  return {
    node,
    show(value, choices) {
      if (String([...select.options].map((one) => one.value)) !== String(choices)) {
        const option = (one) => element("option", { value: one }, one.replace("_", " "));
        select.replaceChildren(...choices.map(option));
      }
      show(value);
    },
  };
}

// `show(value, [min, max, step], label)`. A number out of range goes to the nearer end.
export function changingBox(changed) {
  const input = element("input", { type: "number" });
  let drawn = 0;
  input.addEventListener("change", () => {
    const typed = input.valueAsNumber;
    input.value = drawn;
    if (Number.isFinite(typed)) changed(clamp(typed, Number(input.min), Number(input.max)));
  });
  function show(value, [min, max, step], label) {
    drawn = Number(value.toFixed(clamp(2 - Math.floor(Math.log10(step)), 0, 100)));
    Object.assign(input, { min, max, step, value: drawn, title: label });
    input.setAttribute("aria-label", label);
    const letters = Math.max(`${min}`.length, `${max}`.length, `${step}`.length) + 2;
    input.style.width = `${Math.max(5.4, 0.6 * letters + 1.8)}em`;
  }
  return { node: input, show };
}
