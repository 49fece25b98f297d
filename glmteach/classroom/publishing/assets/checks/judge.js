// The verdict on what was typed, as exercises/judging/kinds.py gives it. answers.py describes each
// exercise. `typed` has a text for each field, in order.

import { betrays, isCopy, same } from "./compare.js";
import { fault } from "./faults.js";
import { evaluate, Unreadable } from "./formula.js";
import { shown } from "./words.js";

export function judge(exercise, typed) {
  const empty = typed.filter((text) => !text.trim());
  if (empty.length === typed.length) return { status: "not attempted", advice: "" };
  if (empty.length) return { status: "wrong", advice: "Part of the answer is still missing." };
  const faultIn = { choice: choiceFault, value: valueFault, expression: expressionFault };
  try {
    const advice = faultIn[exercise.kind](exercise, typed);
    return { status: advice ? "wrong" : "correct", advice };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return { status: "wrong", advice: error.message };
  }
}

function answerFrom(typed, parts, values) {
  const numbers = typed.map((text) => {
    try {
      return evaluate(text, values);
    } catch (error) {
      error.message = `Cannot read '${text.slice(0, 70)}'. ${error.message}`;
      throw error;
    }
  });
  return parts.map((part) => numbers.splice(0, part.places.length));
}

// Each of these returns what is wrong, or "" if nothing is.

function choiceFault({ faults }, typed) {
  return faults[typed.join("")] ?? "";
}

function valueFault({ parts, right, mistakes, nearMisses }, typed) {
  const given = answerFrom(typed, parts, {});
  const missed = nearMisses.find(([, miss]) => betrays(given, miss, right));
  if (missed) return missed[0];
  if (same(given, right, parts)) return "";
  const named = mistakes.filter(([, mistake]) => isCopy(given, mistake, right, parts));
  return named.length === 1 ? named[0][0] : fault({ given, right }, parts);
}

function expressionFault({ parts, cases, mistakes }, typed) {
  const trials = cases.map((one) => ({ ...one, given: answerFrom(typed, parts, one.values) }));
  const matches = (trial, other) => same(trial.given, other, parts, trial.lenient);
  const failed = trials.filter((trial) => !matches(trial, trial.right));
  if (!failed.length) return "";
  // A mistake must give every result that it has, and one of those must be a wrong one.
  const explains = ([, results]) =>
    trials.every((trial, k) => !results[k] || matches(trial, results[k])) &&
    trials.some((trial, k) => results[k] && failed.includes(trial));
  const [first] = failed;
  let advice = mistakes.find(explains)?.[0];
  if (trials.every((trial) => shown(trial.given, parts) === shown(first.given, parts)))
    advice ??= "It gives the same result for every input that was tried.";
  return [
    advice ?? fault(first, parts, trials),
    `For example, put in these values:\n${first.listing}`,
    `You get: ${shown(first.given, parts)}`,
    `Expected: ${shown(first.right, parts)}`,
  ].join("\n");
}
