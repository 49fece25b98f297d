// Shrinks a slide that would overflow, as one in an edited lesson may. Answers are counted open.
function fit(slide) {
  const page = slide.querySelector(".page");
  const closed = [...page.querySelectorAll("details:not([open])")];
  for (const answer of closed) answer.open = true;
  for (let percent = 100; percent >= 20; percent -= 2) {
    page.style.transform = `scale(${percent / 100})`;
    page.style.width = `${10000 / percent}%`;
    page.dataset.percent = percent;
    if ((page.offsetHeight * percent) / 100 <= 670 && page.scrollWidth <= page.clientWidth) break;
  }
  for (const answer of closed) answer.open = false;
}

// SVG, with no shared glyphs, so that the formulas survive being copied into the speaker's window.
window.MathJax = {
  tex: { inlineMath: [["$", "$"]], processEscapes: true },
  svg: { fontCache: "local", scale: 0.88 },
  options: { enableMenu: false, menuOptions: { settings: { assistiveMml: false } } },
  startup: {
    pageReady: () =>
      MathJax.startup.defaultPageReady().then(() => {
        Reveal.on("ready", (event) => fit(event.currentSlide));
        Reveal.on("slidechanged", (event) => fit(event.currentSlide));
        Reveal.initialize({
          width: 1280,
          height: 720,
          margin: 0,
          center: false,
          hash: true,
          controls: false,
          slideNumber: "c/t",
          transition: "none",
          plugins: [RevealNotes],
        });
      }),
  },
};

// A control that has been clicked keeps the arrow keys, but a presenter's remote must still work.
document.addEventListener(
  "keydown",
  (event) => {
    if (event.key.startsWith("Page") && event.target.closest(".glmteach")) {
      event.preventDefault();
      event.target.blur();
    }
  },
  true,
);
