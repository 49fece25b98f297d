// The points so far: of one sheet, and of the whole course.

import { element } from "./element.js";
import { canSave, forget, load } from "./saved.js";
import { listed } from "./words.js";

export const NOT_SAVED =
  "This browser refuses to store your answers, so they are lost when you leave a page.";

const needsPython = (name) => COURSE.exercises[name].kind === "python";
const isDone = (name) => load(name).points > 0;
const pointsOf = (names) => names.reduce((sum, name) => sum + COURSE.exercises[name].points, 0);

function tally(names) {
  const here = names.filter((name) => !needsPython(name));
  return { value: pointsOf(here.filter(isDone)), max: pointsOf(here) };
}

export function score(names) {
  const { value, max } = tally(names);
  const left = names.filter((name) => !needsPython(name) && !isDone(name));
  const elsewhere = names.filter(needsPython);
  const sentences = [`You have ${value} of the ${max} points that this page can check.`];
  if (left.length) sentences.push(`Still to do: ${listed(left, left.length)}.`);
  if (elsewhere.length)
    sentences.push(`The notebook checks ${listed(elsewhere, elsewhere.length)}.`);
  return sentences.join(" ");
}

export function showProgress(place) {
  const every = Object.keys(COURSE.exercises);
  const { value, max } = tally(every);
  const total = element("p", {}, element("b", {}, `You have ${value} of ${max} points.`));
  place.replaceChildren(total, ...COURSE.sheets.map(sheetProgress));
  if (!canSave()) {
    total.after(element("p", { className: "notice" }, NOT_SAVED));
    return;
  }
  if (location.protocol === "file:" && navigator.userAgent.includes("Firefox")) {
    const words = "Firefox keeps each file's storage apart, so see the end of each sheet instead.";
    total.after(element("p", { className: "notice" }, words));
  }
  const onclick = () => {
    if (confirm("Remove all your answers and points from this browser?")) every.forEach(forget);
    showProgress(place);
  };
  place.append(element("button", { type: "button", onclick }, "Remove my answers"));
}

function sheetProgress({ title, page, names }) {
  const { value, max } = tally(names);
  const items = names.map((name) => {
    const [status, words] = standing(name);
    const link = element("a", { href: `${page}.html#exercise-${name}` }, `${name} ${words}`);
    link.dataset.status = status;
    return element("li", {}, link);
  });
  const bar = element("progress", { value, max: max || 1, ariaLabel: title });
  return element(
    "section",
    {},
    element("h2", {}, element("a", { href: `${page}.html` }, title)),
    element("p", {}, bar, ` ${value} of ${max} points`),
    element("ul", {}, ...items),
  );
}

function standing(name) {
  if (needsPython(name)) return ["python", "Python"];
  if (isDone(name)) return ["correct", "✓ done"];
  return load(name).points === 0 ? ["wrong", "✗ not yet"] : ["not attempted", "○ to do"];
}
