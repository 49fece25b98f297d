// For a reader with no kernel: labelled choices among pictures that Python has already drawn.

import { transport } from "./controls.js";
import { element, mount } from "./page.js";

// ipywidgets gives neither a slider nor a picture a name that a screen reader can speak.
function nameLiveParts(root, title) {
  const area = root.closest(".jp-OutputArea") ?? root.parentElement;
  const name = () => {
    for (const image of area.querySelectorAll(".glmteach-live img")) image.alt = title;
    for (const group of area.querySelectorAll(".glmteach-live .gt-slider")) {
      const knob = group.querySelector("[role=slider]");
      knob?.setAttribute("aria-label", group.querySelector("label").textContent);
      knob?.setAttribute("aria-valuetext", group.querySelector(".gt-value")?.textContent);
    }
  };
  new MutationObserver(name).observe(area, { childList: true, subtree: true });
}

// `tours` has a label and frames for each choice. The still picture stands in for one frame.
mount("player", (root, { title, width, tours, first }) => {
  const still = root.querySelector(".gt-still img").src;
  const state = { tour: first[0], k: first[1] };
  const image = element("img", { style: `width:${width}px` });
  const steps = transport(title, (k) => update({ k }));
  const choices = tours.map(({ label }, tour) => {
    const button = element("button", { type: "button" }, label);
    button.addEventListener("click", () => update({ tour, k: 0 }));
    return button;
  });
  // Every caption takes up its room all the time, so that nothing below jumps.
  const captions = tours.map(({ frames }) =>
    frames.map(({ caption }) =>
      Object.assign(element("div", { class: "frame" }), { innerHTML: caption }),
    ),
  );
  const group = { class: "gt-controls gt-choices", role: "group", "aria-label": "Saved views" };
  root.append(
    tours.length > 1 ? element("div", group, ...choices) : "",
    tours.some(({ frames }) => frames.length > 1)
      ? element("div", { class: "gt-controls" }, steps.node)
      : "",
    element(
      "div",
      { class: "gt-picture", tabindex: 0, role: "group", "aria-label": "The picture" },
      image,
    ),
    element("div", { class: "gt-captions", "aria-live": "polite" }, ...captions.flat()),
    element("p", { class: "gt-invitation" }, "These are saved views, which need no kernel."),
  );

  function update(changes) {
    const { tour, k } = Object.assign(state, changes);
    const { frames, label } = tours[tour];
    image.src = frames[k].picture ?? still;
    image.alt = [title, label, frames[k].label].filter(Boolean).join(". ");
    for (const caption of captions.flat())
      caption.classList.toggle("gt-away", caption !== captions[tour][k]);
    for (const button of choices) button.setAttribute("aria-pressed", button === choices[tour]);
    steps.node.classList.toggle("gt-away", frames.length === 1);
    steps.show(k, frames.length - 1, frames[k].label);
    root.dispatchEvent(new Event("glmteach-change"));
  }
  // A remote goes through every saved view in turn.
  function step(by) {
    const tour = state.tour + by;
    if (steps.step(by)) return true;
    if (tours[tour]) update({ tour, k: by > 0 ? 0 : tours[tour].frames.length - 1 });
    return Boolean(tours[tour]);
  }
  update({});
  nameLiveParts(root, title);
  return { state, update, step, rewind: () => update({ tour: 0, k: 0 }) };
});
