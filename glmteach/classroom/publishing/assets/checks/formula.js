// Reads a typed number or formula. The text is never run: this grammar is all that it can do.

import { listed } from "./words.js";

export class Unreadable extends Error {}

const GREEK_LETTERS = "αβγδεζηθικλμνξπρστυφχψω";
const GREEK_NAMES = `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi
  rho sigma tau upsilon phi chi psi omega`.split(/\s+/);
const CONSTANTS = new Map(Object.entries({ e: Math.E, E: Math.E, pi: Math.PI }));
const FUNCTIONS = new Map([
  ...["exp", "log", "sqrt", "abs", "sinh", "cosh", "tanh"].map((name) => [name, Math[name]]),
  ["ln", Math.log],
  ["factorial", factorial],
]);
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[\p{L}_][\p{L}\d_]*|\S/gu;
const LONGEST = 500;

function factorial(n) {
  if (!Number.isInteger(n) || n < 0 || n > 170) return Number.NaN;
  return n === 0 ? 1 : n * factorial(n - 1);
}

// The signs of a phone's keyboard, of print and of Python become those of the grammar.
function inPlainSigns(text) {
  return text
    .replace(/⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+/g, "^($&)")
    .normalize("NFKD")
    .replaceAll("\u0304", "bar")
    .replace(/(\p{L})_(\d)/gu, "$1$2")
    .replace(/([α-ω])(\d*)/g, (symbol, letter, index) => {
      const name = GREEK_NAMES[GREEK_LETTERS.indexOf(letter)];
      return name ? ` ${name}${index} ` : symbol;
    })
    .replace(/[−–]/g, "-")
    .replace(/[×·⋅]/g, "*")
    .replaceAll("÷", "/")
    .replaceAll("**", "^")
    .replace(/\b(sp|np|math)\./g, "");
}

// A field holds one number, so a comma between digits is a decimal point, or marks thousands.
function withDecimalPoints(text) {
  if (/^\s*\(-?\d+,\d+\)\s*$|log\s*\(\d+,\d+\)/.test(text))
    throw new Unreadable("That comma could part two numbers. For a decimal, write a point.");
  return text.replace(/[\d.]*\d,\d[\d.,]*/g, (number) => {
    if (/^[1-9]\d{0,2},\d{3}$/.test(number)) {
      const [decimal, whole] = [number.replace(",", "."), number.replace(",", "")];
      throw new Unreadable(`${number} could be ${decimal} or ${whole}. Write one of those.`);
    }
    if (!/^\d+,\d+$/.test(number))
      throw new Unreadable("Write one number, with no mark between its thousands.");
    return number.replace(",", ".");
  });
}

// The value of the text, with `values` put in for its symbols.
export function evaluate(text, values) {
  if (text.length > LONGEST) throw new Unreadable(`Use at most ${LONGEST} characters.`);
  const tokens = withDecimalPoints(inPlainSigns(text)).match(TOKEN) ?? [];
  const take = (sign) => tokens[0] === sign && tokens.shift();

  function sum() {
    let value = product();
    while (true) {
      if (take("+")) value += product();
      else if (take("-")) value -= product();
      else return value;
    }
  }

  function product() {
    let value = signed();
    while (true) {
      if (take("*")) value *= signed();
      else if (take("/")) value /= signed();
      else return value;
    }
  }

  function signed() {
    if (take("-")) return -signed();
    if (take("+")) return signed();
    if (take("√")) return Math.sqrt(signed());
    const base = atom();
    return take("^") ? base ** signed() : base;
  }

  function atom() {
    if (take("(")) {
      const value = sum();
      if (!take(")")) throw unexpected(tokens[0]);
      return value;
    }
    const token = tokens.shift() ?? "";
    if (/^\.?\d/.test(token)) return Number(token);
    if (Object.hasOwn(values, token)) return values[token];
    if (CONSTANTS.has(token)) return CONSTANTS.get(token);
    if (FUNCTIONS.has(token)) {
      if (tokens[0] !== "(") throw new Unreadable(`Put brackets after ${token}: ${token}(2).`);
      return FUNCTIONS.get(token)(atom());
    }
    if (!/^[\p{L}_]/u.test(token)) throw unexpected(token);
    if (tokens[0] === "(")
      throw new Unreadable(`The functions here are ${listed([...FUNCTIONS.keys()], 12)}.`);
    const symbols = Object.keys(values);
    if (!symbols.length) throw new Unreadable(`This needs a number, and ${token} is not one.`);
    throw new Unreadable(
      `Use only the symbols ${listed(symbols)}. Substitute for ${token}, or write it with a *.`,
    );
  }

  const value = sum();
  if (tokens.length) throw unexpected(tokens[0]);
  return value;
}

function unexpected(token) {
  if (!token) return new Unreadable("It ends too soon. Finish it, and close every bracket.");
  if (token === "=") return new Unreadable("Give only the right side of the equation.");
  if (/^[,.]/.test(token)) return new Unreadable("Each field takes one number or formula.");
  if (/^[\p{L}\d(√]/u.test(token)) return new Unreadable("Write every product with a *.");
  if (/^[-+*/^)]/.test(token)) return new Unreadable(`The sign ${token} is out of place.`);
  return new Unreadable(`Leave out the sign ${token}. Use + - * / ^ and round brackets.`);
}
