// Starts a deck: fits each slide, and makes the lines of a derivation appear one at a time.

const ROOM = 672; // the height of a slide within its margins
const all = (root, selector) => [...root.querySelectorAll(selector)];

// Enlarges a slide with little on it, and shrinks one that would overflow. Every reveal is counted.
function fit(slide) {
  const page = slide.querySelector(".page");
  slide.classList.add("measuring");
  const largest = page.querySelector("img, .glmteach") ? 100 : 130;
  for (let percent = largest; percent >= 20; percent -= 2) {
    page.style.setProperty("--fit", percent / 100);
    page.dataset.percent = percent;
    page.classList.toggle("enlarged", percent > 100);
    if ((page.offsetHeight * percent) / 100 <= ROOM && page.scrollWidth <= page.clientWidth) break;
  }
  slide.classList.remove("measuring");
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
}

// SVG, with no shared glyphs, so that the formulas survive being copied into the speaker's window.
window.MathJax = {
  tex: { inlineMath: [["$", "$"]], processEscapes: true },
  svg: { fontCache: "local", scale: 0.88 },
  options: { enableMenu: false },
  startup: { pageReady: start },
};
