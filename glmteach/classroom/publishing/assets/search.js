// What the site changes in Sphinx's search: the order of the results, and the formulas in them.

// The lesson that defines the query comes first, and others by how much they are about its words.
// pages.py makes TOPICS, and cuts words down in the same way.
function rankByTopic([page, , , , score]) {
  const typed = document.activeElement.value || new URLSearchParams(location.search).get("q") || "";
  const words = typed.includes("_") ? [] : (typed.toLowerCase().match(/\p{L}{3,}/gu) ?? []);
  const stems = words.map((word) => word.replace(/s$/, "").slice(0, 7));
  const weight = (key) => Math.log(window.TOPICS[page]?.[key] ?? 1);
  return (
    score / 100 + stems.reduce((sum, stem) => sum + weight(stem), weight(`=${stems.join(" ")}`))
  );
}

const TEX_SIGNS = new Map(
  `alpha α beta β gamma γ delta δ eta η theta θ kappa κ lambda λ mu μ nu ν pi π rho ρ sigma σ tau τ
  phi φ varphi φ chi χ Phi Φ Sigma Σ ell ℓ times × le ≤ ge ≥ ne ≠ approx ≈ to → infty ∞ log log
  exp exp`
    .match(/\S+ \S+/g)
    .map((pair) => pair.split(" ")),
);

// Only what can be written in plain signs. Whatever is left is still TeX.
function inSigns(tex) {
  return tex
    .replace(/\^\\top/g, "ᵀ")
    .replace(/\\([A-Za-z]+)/g, (command, name) => TEX_SIGNS.get(name) ?? command)
    .replace(/\\hat ?(\p{L})/gu, "$1\u0302")
    .replace(/_([0-9ij])/g, (_, index) => "₀₁₂₃₄₅₆₇₈₉ᵢⱼ"["0123456789ij".indexOf(index)])
    .replace(/\^2/g, "²")
    .replace(/\\[,;]/g, " ");
}

// A result's summary is cut from this text, which MathJax never sees.
function withPlainFormulas(html) {
  const page = new DOMParser().parseFromString(html, "text/html");
  for (const part of page.querySelectorAll(".glmteach, .onlyprint")) part.remove();
  for (const formula of page.querySelectorAll(".math")) {
    const plain = inSigns(formula.textContent.replace(/^\\\(|\\\)$/g, ""));
    formula.textContent = /[\\{}^_$]/.test(plain) ? "[formula]" : plain;
  }
  return page.documentElement.outerHTML;
}

document.addEventListener("DOMContentLoaded", () => {
  if (window.Scorer) window.Scorer.score = rankByTopic;
  // A page that is opened from a file may not fetch the others, for their summaries.
  DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY &&= location.protocol !== "file:";
  if (typeof Search === "undefined") return;
  const { htmlToText, _performSearch } = Search;
  Search.htmlToText = (html, anchor) => htmlToText(withPlainFormulas(html), anchor);
  Search._performSearch = (...query) =>
    _performSearch(...query).map(([page, title, ...rest]) => {
      const plain = title.includes("\\") ? inSigns(title).replace(/\\|[{}]/g, "") : title;
      return [page, plain, ...rest];
    });
});
