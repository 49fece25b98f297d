// The orange dots that set a scene's controls. See `knob` in marks.py.

import { handle } from "./handle.js";
import { clamp } from "./page.js";

// Returns a function that puts the dot on a mark, at the option that has this value.
function knob(panel, { name, label, options }, change) {
  let [stops, chosen] = [[], 0];
  const choose = (k) => k !== chosen && change({ [name]: options[k][1] });
  const show = handle(panel, `${label}, on the plot`, {
    dragged([x]) {
      const gaps = stops.map(([across]) => Math.abs(across - x));
      choose(gaps.indexOf(Math.min(...gaps)));
    },
    nudged: (across, up) => choose(clamp(chosen + across + up, 0, options.length - 1)),
  });
  return (mark, value) => {
    stops = mark.x.map((across, k) => [across, mark.y[k]]);
    chosen = options.findIndex(([, one]) => one === value);
    show(stops[chosen], options[chosen][0], value, [options[0][1], options.at(-1)[1]]);
  };
}

const markOf = (view, k, { name }) => view.panels[k].marks.find((mark) => mark.control === name);

// Makes a dot for each knob of the first view. The result shows them for any view.
export function knobsOf(panels, first, controls, change) {
  const knobs = panels.flatMap((panel, k) =>
    controls
      .filter((control) => markOf(first, k, control))
      .map((control) => ({ k, control, show: knob(panel, control, change) })),
  );
  return (view, state) => {
    for (const { k, control, show } of knobs) show(markOf(view, k, control), state[control.name]);
  };
}
