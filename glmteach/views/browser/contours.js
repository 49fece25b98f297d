// The contours of a concave log-likelihood in an intercept and a slope.

import { distance, zeroOf } from "./glm.js";
import { spaced } from "./page.js";

// Each contour goes once round the maximum, so it can be found by walking outward along rays.
// The depths are written along the ray at `labelAngle` degrees.
export function drawContours(panel, model, best, depths, labelAngle) {
  const [wide, tall] = [panel.x, panel.y].map(([low, high]) => 1.5 * (high - low));
  let lastLabel = panel.pixel(best.beta);
  for (const depth of depths) {
    const ring = spaced(0, 2 * Math.PI, 121).map((angle) => {
      const at = (reach) => [
        best.beta[0] + reach * wide * Math.cos(angle),
        best.beta[1] + reach * tall * Math.sin(angle),
      ];
      const spare = (reach) => best.deviance + 2 * depth - model.at(at(reach)).deviance;
      return at(zeroOf(spare, 0, 1, 14));
    });
    panel.line(ring, "area height");
    panel.line(ring, "thin grey contour");
    const [x, y] = ring[labelAngle / 3];
    const hasRoom = distance(panel.pixel([x, y]), lastLabel) > 28;
    if (hasRoom && panel.holds([x + wide / 30, y + tall / 30])) {
      lastLabel = panel.pixel([x, y]);
      panel.label([x, y - tall / 100], `−${depth}`, "gt-tick middle");
    }
  }
}
