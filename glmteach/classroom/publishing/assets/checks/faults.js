// Says how an answer differs, when it matches no known mistake, as exercises/judging/faults.py does.

import { agrees, isClose, isRounded, near } from "./compare.js";
import { listed } from "./words.js";

const divided = (numbers, factor) => numbers.map((a) => a / factor);
const sorted = (numbers) => [...numbers].sort((a, b) => a - b);
const scaled = (factor) => (given, right, part) =>
  part.rtol > 0 && agrees(divided(given, factor), right, part);

function isCoarse(given, right, part) {
  const fine = near(given, right, part);
  const rounded = given.every((a, k) => {
    const close = Math.abs(a - right[k]) < 0.05 * Math.abs(right[k]);
    return fine[k] || (close && isRounded(a, right[k], -6, 1)) || isRounded(a, right[k], 2, 8);
  });
  return part.rtol > 0 && rounded;
}

const PATTERNS = Object.entries({
  "has the wrong sign": (given, right, part) => agrees(divided(given, -1), right, part),
  "has the right numbers in the wrong order": (given, right, part) =>
    part.shape.length === 1 && agrees(sorted(given), sorted(right), part),
  "agrees to fewer than three significant figures. Give at least three": isCoarse,
  "is too large by a factor of 2": scaled(2),
  "is too small by a factor of 2": scaled(1 / 2),
  "is too large by a factor of 100": scaled(100),
  "is too small by a factor of 100": scaled(1 / 100),
});

// A sentence for each part that is wrong in `trial`, which has `given`, `right` and `lenient`.
// A formula has several `trials`, and a pattern is claimed only if it holds in all of them.
export function fault(trial, parts, trials = null) {
  const [sentences, good] = [[], []];
  for (const [j, part] of parts.entries()) {
    if (agrees(trial.given[j], trial.right[j], part, trial.lenient)) {
      good.push(`'${part.name}'`);
      continue;
    }
    const subject = part.name ? `answer for '${part.name}'` : "answer";
    const holds = ([, test]) =>
      (trials ?? [trial]).every((one) => test(one.given[j], one.right[j], part));
    const pattern = PATTERNS.find(holds);
    const opening = trials && !pattern ? "For the input below, your" : "Your";
    const how = pattern ? pattern[0] : difference(trial.given[j], trial.right[j], part);
    sentences.push(`${opening} ${subject} ${how}.`);
  }
  if (good.length)
    sentences.push(`${trials ? "For this input, you" : "You"} have ${listed(good, 12)} right.`);
  return sentences.join(" ");
}

function difference(given, right, part) {
  if (!given.every(Number.isFinite)) return "holds NaN or infinity";
  const fine = near(given, right, part);
  const off = (items) => items.filter((_, k) => !fine[k]);
  const isSlight = given.every((a, k) => fine[k] || isClose(a, right[k], 0.03, 0));
  const close = isSlight ? ", by less than 3%" : "";
  if (!part.shape.length) return `is too ${given[0] > right[0] ? "high" : "low"}${close}`;
  if (!fine.includes(true)) return `is wrong in every entry${close}`;
  if (part.labels.length) return `is wrong for ${listed(off(part.labels))}${close}`;
  return `is wrong at the index ${listed(off(part.places), 4)} (counting from 0)${close}`;
}
