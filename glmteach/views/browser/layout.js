// What the five widgets share: controls, panels, a legend, and a caption with a table.

import { swatch } from "./legend.js";
import { element, setText } from "./page.js";

// `draw(state)` redraws the panels. It returns the caption's `words`, `table` and `legend` entries,
// and whatever else it computed. The result has the state, and `update` to change some of it.
// `set` does that under the names of the Python controls. `step` and `rewind` move the iteration.
export function layout(root, { invitation, controls, panels, state, draw, set }) {
  const part = (look, ...children) => element("div", { class: look }, ...children);
  const [legend, words] = [part("gt-legend"), element("p", { class: "gt-words", role: "status" })];
  const table = element("table");
  const numbers = element("div", { class: "gt-numbers", tabindex: 0, role: "group" }, table);
  numbers.setAttribute("aria-label", "The numbers");
  root.append(
    part("gt-controls", ...controls.map((control) => control.node)),
    element("p", { class: "gt-invitation" }, invitation),
    part("gt-panels", ...panels.map((panel) => panel.node)),
    legend,
    words,
    numbers,
  );
  const cells = (tag, texts) => texts.map((text) => element(tag, {}, text));
  let legendFor = "";

  function update(changes) {
    const result = draw(Object.assign(state, changes));
    const [header, ...rows] = result.table;
    for (const panel of panels) panel.end();
    if (!table.tHead) {
      table.append(
        element("thead", {}, element("tr", {}, ...cells("th", header))),
        element("tbody", {}, ...rows.map((row) => element("tr", {}, ...cells("td", row)))),
      );
    }
    const texts = result.table.flat();
    table.querySelectorAll("th, td").forEach((cell, k) => {
      setText(cell, texts[k]);
    });
    if (String(result.legend) !== legendFor) {
      legend.replaceChildren(...result.legend.map((entry) => swatch(...entry)));
      legendFor = String(result.legend);
    }
    setText(words, result.words);
    root.dispatchEvent(new Event("glmteach-change"));
    return result;
  }
  update({});
  const { step } = controls.find((control) => control.step) ?? {};
  return { state, update, set: set ?? update, step, rewind: step && (() => update({ k: 0 })) };
}
