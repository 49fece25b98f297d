// Two keys give a whole lecture: the reveals, a widget's iterations, and then the next slide.

window.Remote = {
  id: "remote",
  init(deck) {
    const within = (selector) => [...deck.getCurrentSlide().querySelectorAll(selector)];
    const follows = (node, root) =>
      root.compareDocumentPosition(node) & Node.DOCUMENT_POSITION_FOLLOWING;
    const roots = [...document.querySelectorAll(".page .glmteach")].filter((root) => root.widget);
    const asSaved = new Map(roots.map((root) => [root, structuredClone(root.widget.state)]));
    for (const root of roots) root.widget.rewind?.(); // so that a prediction is not given away
    const atFirst = new Map(roots.map((root) => [root, structuredClone(root.widget.state)]));

    // A widget's turn comes when all above it is showing and, if it is to be set, when it has been.
    function hasTurn(root, by) {
      const waiting = within(".fragment:not(.visible)").some((one) => !follows(one, root));
      const unset = within(".set").length > 0 && within(".set.visible").length === 0;
      const latest = within(".fragment.visible").at(-1);
      const covered = by < 0 && latest && follows(latest, root) && !latest.matches(".set");
      return !(waiting || unset || covered || root.closest(".fragment:not(.visible)"));
    }
    function go(by) {
      const widgets = within(".page .glmteach").filter((root) => hasTurn(root, by));
      if (by < 0) widgets.reverse();
      if (!deck.isOverview() && widgets.some((root) => root.widget?.step?.(by))) return;
      if (by > 0) deck.next();
      else deck.prev();
    }

    // The settings of every `set` direction that is showing, in order, over those of the cell.
    function applySettings({ fragment }) {
      const root = within(".page .glmteach").findLast((one) => follows(fragment, one));
      if (!fragment.matches(".set") || !root) return;
      root.widget.update(structuredClone(atFirst.get(root)));
      for (const shown of within(".set.visible")) {
        if (follows(shown, root)) root.widget.set(JSON.parse(shown.dataset.set));
      }
    }
    deck.on("fragmentshown", applySettings);
    deck.on("fragmenthidden", applySettings);

    // Out of the optional section that this slide is in, or over the one that comes next.
    function skip() {
      const [slides, { h }] = [deck.getSlides(), deck.getIndices()];
      const section = slides[h].dataset.optional ?? slides[h + 1]?.dataset.optional;
      if (!section) return;
      const next = slides.findLastIndex((slide) => slide.dataset.optional === section) + 1;
      if (next < slides.length) deck.slide(next, 0, -1);
      else deck.slide(slides.findLastIndex((slide) => !slide.dataset.optional)); // the take-aways
    }

    const keyboard = { 88: skip };
    for (const key of [34, 39, 40]) keyboard[key] = () => go(1); // Page Down, right, down
    for (const key of [33, 37, 38]) keyboard[key] = () => go(-1);
    keyboard[32] = (event) => go(event.shiftKey ? -1 : 1);
    deck.configure({ keyboard });
    deck.registerKeyboardShortcut("X", "Skip an optional section");

    // A control that was clicked keeps the arrow keys, until the remote is used or the slide ends.
    const release = () =>
      document.activeElement.closest(".glmteach") && document.activeElement.blur();
    document.addEventListener(
      "keydown",
      (event) => event.key.startsWith("Page") && release(),
      true,
    );
    deck.on("slidechanged", release);

    // A handout shows each widget as the notebook saved it.
    let beforePrinting = [];
    addEventListener("beforeprint", () => {
      beforePrinting = roots.map((root) => structuredClone(root.widget.state));
      for (const root of roots) root.widget.update(structuredClone(asSaved.get(root)));
    });
    addEventListener("afterprint", () => {
      for (const [k, root] of roots.entries()) root.widget.update(beforePrinting[k]);
    });
  },
};
