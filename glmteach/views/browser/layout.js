// What the five widgets share: controls, panels, a legend, and a caption with a table.

import { element } from "./page.js";

// `draw(state)` redraws the panels. It returns the caption's `words`, `table` and `legend`, and
// whatever else it computed. The result has the state, and `update` to change some of it.
export function layout(root, { invitation, controls, panels, state, draw }) {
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
  const cells = (tag, texts) => texts.map((text) => element(text ? tag : "td", {}, text));

  function update(changes) {
    const result = draw(Object.assign(state, changes));
    const [header, ...rows] = result.table;
    table.replaceChildren(
      element("thead", {}, element("tr", {}, ...cells("th", header))),
      element("tbody", {}, ...rows.map((row) => element("tr", {}, ...cells("td", row)))),
    );
    legend.replaceChildren(...result.legend);
    if (words.textContent !== result.words) words.textContent = result.words;
    return result;
  }
  update({});
  return { state, update };
}
