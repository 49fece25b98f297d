// The legend, the words and the table under the panels. Each keeps the room of its largest
// content all the time, so that nothing on the page moves when a control does.

import { swatch } from "./legend.js";
import { element, longest, setText } from "./page.js";

// Unseen text that takes up room. It is in an attribute, so that no search or reader finds it.
const ghost = (text) => element("span", { class: "gt-ghost", "data-text": text });
// Python writes a hyphen. A name such as "dose -1" is in the header, which is left as it is.
const withMinus = (text) => String(text).replace(/(^|[ ([])-(?=\d)/g, "$1−");
const largest = (items, count) =>
  [...new Map(items.map((item) => [String(item), item]))]
    .sort(([a], [b]) => b.length - a.length)
    .slice(0, count)
    .map(([, item]) => item);

// `room` lists captions, each with any of `words`, `legend` and `table`.
export function caption(room) {
  const all = (part) => room.map((one) => one[part]).filter(Boolean);
  const [entries, words] = [element("div"), element("p", { role: "status" })];
  const spareLegends = largest(all("legend"), 8).map((legend) =>
    element(
      "div",
      { class: "gt-away" },
      ...legend.map(([, text]) => element("span", {}, element("svg:svg"), ghost(text))),
    ),
  );
  const table = element("table", {}, element("thead"), element("tbody"));
  const numbers = element("div", { class: "gt-numbers", tabindex: 0, role: "group" }, table);
  numbers.setAttribute("aria-label", "The numbers");
  const tables = all("table").filter((rows) => rows.length);
  let [legendFor, shapeFor] = ["", ""];

  function showTable(rows) {
    const every = [rows, ...tables];
    const header = rows[0] ?? tables[0]?.[0] ?? [];
    const count = Math.max(...every.map((one) => one.length));
    numbers.hidden = count === 0;
    table.classList.toggle("gt-away", rows.length === 0);
    if (count === 0) return;
    if (shapeFor !== `${count} ${header.length}`) {
      shapeFor = `${count} ${header.length}`;
      const body = every.flatMap((one) => one.slice(1));
      const widest = header.map((_, j) => longest(body.map((row) => withMinus(row[j] ?? ""))));
      const line = (make) => element("tr", {}, ...widest.map(make));
      const cell = (text) => element("td", { "data-text": text });
      table.tHead.replaceChildren(line((_, j) => element(header[j] ? "th" : "td")));
      table.tBodies[0].replaceChildren(...Array.from({ length: count - 1 }, () => line(cell)));
    }
    [...table.rows].forEach((line, i) => {
      const texts = i === 0 ? header : (rows[i] ?? []).map(withMinus);
      for (const [j, cell] of [...line.cells].entries()) setText(cell, texts[j] ?? "");
    });
  }

  function show(now) {
    if (String(now.legend) !== legendFor) {
      entries.replaceChildren(...now.legend.map((entry) => swatch(...entry)));
      legendFor = String(now.legend);
    }
    setText(words, withMinus(now.words));
    showTable(now.table ?? []);
  }
  const nodes = [
    element("div", { class: "gt-legend" }, entries, ...spareLegends),
    element(
      "div",
      { class: "gt-words" },
      words,
      ...largest(all("words"), 8).map(withMinus).map(ghost),
    ),
    numbers,
  ];
  return { nodes, show };
}
