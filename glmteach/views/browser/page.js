// Making elements, and writing numbers for people.

// An HTML element, or an SVG one if the tag starts with "svg:". Children that are text stay text.
export function element(tag, attributes = {}, ...children) {
  const made = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const snap = (value, step) => Number((Math.round(value / step) * step).toFixed(6));
export const spaced = (from, to, count) =>
  Array.from({ length: count }, (_, k) => from + ((to - from) * k) / (count - 1));
export const longest = (texts) => texts.reduce((a, b) => (b.length > a.length ? b : a), "");
export const counted = (count, thing) => `${count} ${thing}${count === 1 ? "" : "s"}`;

export function fixed(value, decimals = 2) {
  if (!Number.isFinite(value)) return "none";
  const text = Math.abs(value) < 1e6 ? value.toFixed(decimals) : value.toExponential(2);
  return text.replace(/^-(?=[0.]*$)/, "").replace(/^-/, "−");
}

// Below the floor, the digits of an error are rounding.
export const tiny = (value, floor) => (value < floor ? `under ${floor}` : value.toExponential(1));

// Calls `start(root, given)` on the widget whose script this is, with the data that Python gave it.
export function mount(name, start) {
  const own = document.currentScript?.parentElement;
  const selector = `[data-widget="${name}"]`;
  for (const root of own?.matches(selector) ? [own] : document.querySelectorAll(selector)) {
    if (root.widget) continue;
    root.widget = start(
      root,
      JSON.parse(root.querySelector('[type="application/json"]').textContent),
    );
    root.querySelector(".gt-still").remove();
    root.addEventListener("keydown", keepOwnKeys);
  }
}

// Otherwise JupyterLab would move between cells, and a deck would turn its page.
function keepOwnKeys(event) {
  const { key, target, shiftKey, ctrlKey, metaKey } = event;
  const forTheHost = /^(Page|Tab|Escape)/.test(key) || (key === "Enter" && shiftKey);
  const used = target.matches("button")
    ? /^(Enter| )$/.test(key)
    : target.matches("select, [type=number]") || /^(Arrow|Home$|End$| $)/.test(key);
  if (used && !forTheHost && !ctrlKey && !metaKey) event.stopPropagation();
}
