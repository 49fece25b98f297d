// What the site adds to its theme: formulas and figures that fit, and a page's contents.

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const make = (tag, className, ...children) => {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
};

// A formula is shrunk to fit by the style sheet, given its width in ems. Below this it is broken.
const SMALLEST = 0.85;
const BREAK_BEFORE = /^(=|\+|-|\\(approx|sim|longrightarrow|le|ge|overset|xrightarrow))$/;

// The parts of a row of TeX between which a line may break: outside all braces and fences.
function breakable(row) {
  const parts = [""];
  let depth = 0;
  for (const token of row.match(/\\[A-Za-z]+|\\.|[\s\S]/g)) {
    const afterOperand = /[^\s=&^_(]\s*$/.test(parts.at(-1));
    const afterLeftSide = parts.length > 1 || parts[0].length > 20; // keep "U =" together
    if (depth === 0 && afterOperand && afterLeftSide && BREAK_BEFORE.test(token))
      parts.push(`{}${token}`);
    else parts[parts.length - 1] += token;
    depth +=
      /^(\{|\(|\\\{|\\left|\\begin)$/.test(token) - /^(\}|\)|\\\}|\\right|\\end)$/.test(token);
  }
  return parts.filter((part) => part.trim());
}

// Splits on a separator that is not inside a matrix or a brace. Alignment marks are dropped.
function outside(tex, separator) {
  const parts = [""];
  let depth = 0;
  for (const token of tex.match(/\\[A-Za-z]+|\\.|&&|[\s\S]/g) ?? []) {
    depth += /^(\\begin|\{)$/.test(token) - /^(\\end|\})$/.test(token);
    if (depth === 0 && separator.test(token)) parts.push("");
    else if (depth > 0 || token !== "&") parts[parts.length - 1] += token;
  }
  return parts.filter((part) => part.trim());
}

// Each statement becomes short formulas that wrap like words, with its reason and number below.
function broken(tex) {
  const bare = tex.replace(/\\(begin|end)\{(align\*|split|equation\*)\}/g, "");
  return outside(bare, /^\\\\$/).flatMap((row) => {
    const number = /\\tag\{(.*?)\}/.exec(row);
    const [maths, reason] = outside(row.replace(number?.[0] ?? "", ""), /^&&$/);
    const lines = outside(maths, /^\\qquad$/).map((statement) => {
      const parts = breakable(statement).map((part) => `\\(\\displaystyle ${part}\\)`);
      return make("div", "math-row", ...parts.map((part) => make("span", "part", part)));
    });
    if (reason) {
      const inTurn = reason.split(/\\text\{(.*?)\}/); // maths, words, maths, ...
      const words = inTurn.map((one, k) => (k % 2 || !one.trim() ? one : `\\(${one}\\)`));
      lines.at(-1).append(make("span", "reason", words.join("")));
    }
    if (number) lines.at(-1).append(make("span", "number", `(${number[1]})`));
    return lines;
  });
}

function ems(box) {
  const drawn = box.querySelector("mjx-container");
  const least = Number.parseFloat(getComputedStyle(drawn).minWidth) || 0; // of a numbered formula
  const width = Math.max(least, drawn.hasAttribute("width") ? 0 : drawn.firstChild.offsetWidth);
  return (width + 2) / Number.parseFloat(getComputedStyle(box).fontSize);
}

async function fitFormulas() {
  const shown = [...MathJax.startup.document.math].filter((item) => item.display);
  const closed = all("details:not([open]):has(.math)");
  for (const answer of closed) answer.open = true;
  const tooWide = [];
  for (const { math, typesetRoot } of shown) {
    const box = typesetRoot.closest("div.math");
    if (!box) continue;
    const [wide, size] = [ems(box), Number.parseFloat(getComputedStyle(box).fontSize)];
    if (box.clientWidth < SMALLEST * wide * size) tooWide.push([box, math]);
    else box.style.setProperty("--ems", wide);
  }
  for (const [box, math] of tooWide) box.replaceChildren(...broken(math));
  for (const { math, typesetRoot, display } of [...MathJax.startup.document.math]) {
    const box = typesetRoot.closest("span.math");
    if (display || !box || box.scrollWidth <= box.clientWidth + 8) continue; // italics lean out
    box.replaceChildren(...breakable(math).map((part) => `\\(${part}\\)`));
    box.style.flexWrap = "wrap";
    tooWide.push([box]);
  }
  await MathJax.typesetPromise(tooWide.map(([box]) => box));
  for (const part of all(".math-row .part")) part.style.setProperty("--ems", ems(part));
  for (const answer of closed) answer.open = false;
  // Typesetting has moved everything, so go back to where the link pointed.
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  target?.scrollIntoView({ behavior: "instant" });
}

// The theme's list of a page's sections is in a side column, whose room the derivations need.
function addContents() {
  const links = all(".bd-sidebar-secondary :is(.toc-h2, .toc-h3) > a");
  if (!links.length) return;
  const items = links.map((link) => {
    const copy = Object.assign(make("a", "", link.textContent), { href: link.hash });
    return make("li", link.parentElement.matches(".toc-h3") ? "inner" : "", copy);
  });
  const list = make("nav", "contents-here", make("ul", "", ...items));
  list.setAttribute("aria-label", "Sections of this page");
  document.querySelector("article.bd-article section > h1")?.after(list);
}

// On a phone a wide figure is shown large enough to read, in a strip that scrolls sideways.
function addFigureStrips() {
  for (const image of all(".cell_output img:not(.glmteach img)")) {
    const width = Number.parseFloat(image.getAttribute("width") ?? image.style.width);
    if (!(width > 800)) continue;
    const picture = image.closest("a") ?? image;
    const strip = make("div", "strip");
    const button = make("button", "", "Show it whole");
    const help = make("span", "", "Swipe the figure sideways. ");
    const figure = make("div", "wide-figure", strip, make("p", "", help, button));
    button.addEventListener("click", () => {
      help.hidden = figure.classList.toggle("whole");
      button.textContent = help.hidden ? "Enlarge" : "Show it whole";
    });
    strip.tabIndex = 0; // so that the arrow keys can scroll it
    figure.style.setProperty("--width", `${width}px`);
    picture.replaceWith(figure);
    strip.append(picture);
  }
}

// A table that is cut at the edge of a phone may show 0.2 for 0.268, so say that it goes on.
function addTableHints() {
  for (const table of all(".cell_output table:not(.glmteach table)")) {
    const output = table.closest(".cell_output");
    if (table.scrollWidth > output.clientWidth + 4)
      output.append(make("p", "table-hint", "Swipe the table sideways."));
  }
}

// Opened from a file, a link to a notebook would show its JSON. A sheet carries its own copy.
function mendDownloads() {
  const whole = document.getElementById("the-notebook");
  if (!whole || location.protocol !== "file:") return;
  for (const link of all("a[href*='_sources/'][href$='.ipynb']"))
    Object.assign(link, { href: whole.href, download: whole.download });
}

document.addEventListener("DOMContentLoaded", () => {
  mendDownloads();
  addContents();
  addFigureStrips();
  addTableHints();
  // These labels would hide from a screen reader the words that everyone else sees.
  for (const one of all("summary[aria-label], .search-button-field"))
    one.removeAttribute("aria-label");
});
window.formulasFitted = new Promise((done) => addEventListener("load", done))
  .then(() => window.MathJax?.startup?.promise)
  .then(() => window.MathJax?.startup?.document && fitFormulas());

// On paper nothing can be clicked, so the answers are opened.
let opened = [];
addEventListener("beforeprint", () => {
  opened = all(".bd-article details:not([open], .hide)");
  for (const answer of opened) answer.open = true;
});
addEventListener("afterprint", () => {
  for (const answer of opened) answer.open = false;
});
