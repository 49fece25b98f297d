// One exercise's fields, its Check button and its verdict.

import { element } from "./element.js";
import { judge } from "./judge.js";
import { load, save } from "./saved.js";
import { counted, listed } from "./words.js";

const SIGNS = { correct: "✓", wrong: "✗", "not attempted": "○" };

export function exerciseForm(name, exercise, afterCheck) {
  const groups =
    exercise.kind === "choice" ? exercise.options.map(optionGroup) : exercise.parts.map(fieldGroup);
  const verdict = element("div", { className: "verdict", role: "status" });
  const button = element("button", { type: "submit" }, "Check");
  const form = element("form", { ariaLabel: `Exercise ${name}`, autocomplete: "off" }, ...groups);
  if (exercise.kind === "expression") {
    const symbols = listed(Object.keys(exercise.cases[0].values));
    const help = `Use ${symbols}, with * for a product and ^ for a power.`;
    form.prepend(element("p", { className: "symbols" }, help));
  }
  form.append(button, verdict);
  form.className = exercise.kind;

  const fields =
    exercise.kind === "choice"
      ? [form.elements.Letter, form.elements.Number]
      : [...form.querySelectorAll("input")];
  const typed = () => fields.map((field) => field.value);

  function check() {
    const { status, advice } = judge(exercise, typed());
    const points = status === "correct" ? exercise.points : 0;
    const words = { correct: `correct. ${counted(points, "point")}`, wrong: "not yet" };
    const heading = `${SIGNS[status]} Exercise ${name}: ${words[status] ?? status}. `;
    verdict.replaceChildren(element("b", {}, heading), advice);
    verdict.dataset.status = status;
    return status === "not attempted" ? null : points;
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    save(name, { typed: typed(), checked: true, points: check() });
    afterCheck();
    verdict.scrollIntoView({ block: "nearest" });
  });
  form.addEventListener("input", () => {
    verdict.replaceChildren(); // it was the verdict on another answer
    save(name, { ...load(name), typed: typed(), checked: false });
  });
  const earlier = load(name);
  for (const [k, field] of fields.entries()) field.value = earlier.typed[k] ?? "";
  if (earlier.checked) check();
  return form;
}

function optionGroup(options, k) {
  const name = ["Letter", "Number"][k];
  const labels = options.map((value) =>
    element("label", {}, element("input", { type: "radio", name, value }), `(${value})`),
  );
  const row = element("div", { className: "options" }, ...labels);
  return element("fieldset", {}, element("legend", {}, name), row);
}

// A field for each entry. A matrix's fields stand in its rows and columns.
function fieldGroup({ title, shape, labels, places }) {
  const field = (ariaLabel) =>
    element("input", { type: "text", ariaLabel, autocapitalize: "none", spellcheck: false });
  if (!shape.length) return element("label", {}, element("code", {}, title), field(title));
  const entries = places.map((place, k) => {
    const words = labels[k] ?? place;
    return element("label", {}, words, field(`${title} ${words}`));
  });
  const grid = element("div", { className: "entries" }, ...entries);
  if (shape.length > 1) grid.style.gridTemplateColumns = `repeat(${shape.at(-1)}, 1fr)`;
  return element("fieldset", {}, element("legend", {}, element("code", {}, title)), grid);
}
