// Who wins the race from each start on a grid.

import { spaced } from "./page.js";

export const SHADES = {
  "area newton": "Newton first",
  "area fisher": "scoring first",
  "area grey": "a tie",
  "fails newton": "Newton does not arrive",
  "fails fisher": "scoring does not arrive",
};
const CELLS = 48;

// The keys of SHADES that hold for two finished runs.
export function outcome(newton, fisher) {
  const [a, b] = [newton, fisher].map((run) =>
    run.ending === "arrived" ? run.path.length : Infinity,
  );
  const failures = [];
  if (a === Infinity) failures.push("fails newton");
  if (b === Infinity) failures.push("fails fisher");
  if (failures.length) return failures;
  return [a < b ? "area newton" : b < a ? "area fisher" : "area grey"];
}

// A failure is hatched, and anything else is filled.
function outline(look, x0, x1, y0, y1) {
  const [a, b, c, d] = [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ];
  return { "fails newton": [a, c], "fails fisher": [d, b] }[look] ?? [a, b, c, d];
}

// `extend(hasTime)` runs more of the races, and gives the number that are left. `shapes` has the
// outlines so far for each look.
export function shading(track, { x, y }, safeguard) {
  const [across, up] = [x, y].map((ends) => spaced(...ends, CELLS + 1));
  const shapes = Object.fromEntries(Object.keys(SHADES).map((look) => [look, []]));
  let done = 0;
  function extend(hasTime) {
    for (; done < CELLS * CELLS && hasTime(); done++) {
      const [i, j] = [Math.floor(done / CELLS), done % CELLS];
      const [x0, x1, y0, y1] = [across[i], across[i + 1], up[j], up[j + 1]];
      // A centre can lie on the very edge of the valid region, where rounding decides the race.
      const start = track.model.at([x0 + 0.48 * (x1 - x0), (y0 + y1) / 2]);
      if (!start.valid) continue;
      const runs = ["newton", "fisher"].map((method) => track.run(start, method, safeguard));
      for (const look of outcome(...runs)) shapes[look].push(outline(look, x0, x1, y0, y1));
    }
    return CELLS * CELLS - done;
  }
  return { shapes, extend };
}
