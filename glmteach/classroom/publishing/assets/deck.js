// Starts a deck: fits each slide, and makes the lines of a derivation appear one at a time.

const ROOM = 672; // the height of a slide within its margins
const TALLEST = 1.6; // times a widget's usual height
const all = (root, selector) => [...root.querySelectorAll(selector)];

// Enlarges a slide with little on it, and shrinks one that would overflow. Every reveal is counted.
function fit(slide) {
  const page = slide.querySelector(".page");
  slide.classList.add("measuring");
  const widget = page.querySelector(".glmteach")?.widget;
  if (widget?.stretch) fill(page, widget); // one saved by an earlier release cannot
  const largest = page.querySelector("img, .glmteach") ? 100 : 110;
  for (let percent = largest; percent >= 20; percent -= 2) {
    page.style.setProperty("--fit", percent / 100);
    page.dataset.percent = percent;
    page.classList.toggle("enlarged", percent > 100);
    if ((page.offsetHeight * percent) / 100 <= ROOM && page.scrollWidth <= page.clientWidth) break;
  }
  slide.classList.remove("measuring");
}

// Gives a widget's plots all the height that the rest of the slide leaves.
function fill(page, widget) {
  page.style.setProperty("--fit", 1);
  widget.stretch(1);
  const plots = page.querySelector(".gt-panels").offsetHeight;
  const stretch = (plots + ROOM - page.offsetHeight - 2) / plots;
  widget.stretch(Math.min(Math.max(stretch, 0.8), TALLEST));
}

// A slide may name the controls that it uses, by their labels. The buttons that step always stay.
function hideUnusedControls(slide) {
  const named = slide.querySelector("[data-controls]")?.dataset.controls;
  if (named === undefined) return;
  const unmatched = new Set(named.split(",").map((label) => label.trim()));
  for (const part of all(slide, ".page :is(.gt-controls > :not(.gt-transport), .gt-numbers)")) {
    const labels = [part, ...all(part, "*")].map((one) => one.getAttribute("aria-label"));
    const used = labels.filter((label) => unmatched.delete(label));
    part.classList.toggle("unused", used.length === 0);
  }
  unmatched.delete("");
  if (unmatched.size) console.error(`This slide's widget has no control ${[...unmatched]}.`);
}

// MathJax draws the rows of an align* in one place and their numbers in another.
function numberReveals(slide) {
  const labels = new Map();
  for (const formula of all(slide, ".page mjx-container[display]")) {
    if (!formula.dataset.derivation) continue;
    const table = formula.querySelector("[data-mml-node=mtable]");
    const first = table.querySelector("[data-mml-node=mtr], [data-mml-node=mlabeledtr]");
    const numbers = all(table, "[data-labels] > [data-mml-node=mtd]");
    for (const row of all(first.parentElement, ":scope > [data-mml-node$=tr]")) {
      if (row.dataset.mmlNode === "mlabeledtr") labels.set(row, numbers.shift());
      if (row !== first) row.classList.add("fragment");
    }
  }
  all(slide, ".page .fragment").forEach((reveal, k) => {
    for (const part of [reveal, labels.get(reveal)]) {
      part?.classList.add("fragment");
      part?.setAttribute("data-fragment-index", k);
    }
  });
}

// A browser may break the line between a formula and the comma or colon after it.
function keepPunctuation(slide) {
  for (const formula of all(slide, ".page mjx-container:not([display])")) {
    const after = formula.nextSibling;
    if (after?.nodeType !== Node.TEXT_NODE || !/^[.,:;?)]/.test(after.data)) continue;
    const both = document.createElement("span");
    both.style.whiteSpace = "nowrap";
    after.splitText(1);
    formula.before(both);
    both.append(formula, after);
  }
}

async function start() {
  await MathJax.startup.defaultPageReady();
  for (const { math, typesetRoot } of MathJax.startup.document.math) {
    if (math.includes("\\begin{align")) typesetRoot.dataset.derivation = "yes";
  }
  // The speaker's window gets the notes without MathJax's styles, and would show these twice.
  for (const spoken of all(document, ".notes mjx-assistive-mml")) {
    spoken.style.cssText = "position:absolute;width:1px;height:1px;overflow:hidden";
  }
  for (const slide of all(document, ".slides > section")) {
    keepPunctuation(slide);
    numberReveals(slide);
    hideUnusedControls(slide);
    fit(slide);
    // A widget grows when its legend or its caption does.
    const page = slide.querySelector(".page");
    const overflows = () => (page.offsetHeight * page.dataset.percent) / 100 > ROOM + 10;
    slide.addEventListener("glmteach-change", () => overflows() && fit(slide), true);
  }
  await Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    center: false,
    hash: true,
    controls: false,
    slideNumber: "c/t",
    transition: "none",
    scrollActivationWidth: null,
    plugins: [RevealNotes, window.Remote, window.Mirror],
  });
  const showControls = () => {
    Reveal.getCurrentSlide().classList.toggle("all-controls");
    fit(Reveal.getCurrentSlide());
  };
  Reveal.addKeyBinding({ keyCode: 67, key: "C", description: "All the controls" }, showControls);
}

// SVG, with no shared glyphs, so that the formulas survive being copied into the speaker's window.
window.MathJax = {
  tex: { inlineMath: [["$", "$"]], processEscapes: true },
  svg: { fontCache: "local", scale: 0.88 },
  options: { enableMenu: false },
  startup: { pageReady: start },
};
