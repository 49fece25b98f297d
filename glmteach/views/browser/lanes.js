// The race's three panels, and its words.

import { SHADES } from "./outcomes.js";
import { clamp, counted, fixed, tiny } from "./page.js";
import { roundTicks } from "./panel.js";
import { drawWindow } from "./track.js";

// IRLS takes scoring's steps, so only its markers are drawn. Newton's dashes let scoring show.
const LANES = { fisher: "fisher", irls: "irls absent", newton: "newton dashed" };
export const HEADER = ["method", "β₀", "β₁", "distance", "last step"];

// Tiny coefficients, which have a nearer finishing line, are written with an exponent.
function coefficients(track, place, decimals) {
  const small = (b) => b.toExponential(decimals - 2).replace(/^-/, "−");
  return track.beta(place).map((b) => (track.finish < 1e-8 ? small(b) : fixed(b, decimals)));
}
export const betaText = (track, place) => `β = (${coefficients(track, place, 4).join(", ")})`;

// Ticks that would not fit beside a panel are written with an exponent.
function ticksAlong(limits) {
  const ticks = roundTicks(limits);
  if (ticks.every(([, text]) => text.length <= 6)) return ticks;
  return ticks.map(([value, text]) => {
    const short = Number(value.toPrecision(12)).toExponential().replace("+", "").replace(/^-/, "−");
    return [value, value === 0 ? "0" : short.length < text.length ? short : text];
  });
}
const axesOf = (x, y) => ({ x, y, xTicks: ticksAlong(x), yTicks: ticksAlong(y) });

export function beginPanels({ plane, curves, errors }, track, view, laps, shade) {
  [plane.xLabel, plane.yLabel, curves.xLabel, curves.yLabel] = track.labels;
  plane.begin({ ...axesOf(view.x, view.y), key: [track.key, shade?.key, shade?.left] }, () => {
    for (const [look, lists] of Object.entries(shade?.shapes ?? {})) {
      plane.lines(lists, `${look} outcome`);
    }
    drawWindow(plane, view);
  });
  plane.node.classList.toggle("gt-shaded", Boolean(shade));

  const { shown, limits } = track;
  const rows = shown.x.map((x, i) => [x, shown.y[i]]);
  curves.begin({ ...axesOf(...limits), key: track.key }, () => {
    curves.horizontal(0, "thin grey");
    if (rows.length > 50) curves.dots(rows, "ink faint", [2.2]);
    else curves.dots(rows, "ink");
  });
  rows.forEach(([x, y], i) => {
    const numbers = [x, y, track.meanOf(track.best.beta, i)].map((v) => Number(v.toPrecision(5)));
    const text = `x = ${numbers[0]}, y = ${numbers[1]}, mean at the MLE ${numbers[2]}`;
    curves.explain([x, y], `Row ${i + 1}: ${text}`);
  });

  const line = Math.round(Math.log10(track.finish));
  const written = (power) => (power === 0 || power === 2 ? `${10 ** power}` : `1e${power}`);
  const yTicks = [10, 8, 4, 0].map((above) => [line + above, written(line + above)]);
  errors.begin({ x: [-0.6, laps + 0.6], y: [line - 4, line + 11], yTicks }, () => {
    errors.horizontal(line, "thin grey dotted");
    errors.label([laps, line + 0.3], "arrived", "gt-tick end");
  });
}

export function drawMeans(curves, track, place, look) {
  if (track.joined) curves.line(track.meansAt(place), look);
  else if (!/faint|absent/.test(look)) curves.dots(track.meansAt(place), `${look} open`, [3]);
}

// The iterates up to k. A k that is not whole is on its way to the next iterate.
function drawRun({ plane, curves, errors }, track, method, name, { path }, k) {
  const look = LANES[method];
  const places = path.slice(0, Math.ceil(k) + 1).map((at) => at.beta);
  const gaps = places.map(track.gap);
  const [floor, ceiling] = [errors.y[0] + 0.5, errors.y[1] - 0.5];
  const heights = gaps.map((gap, i) => [i, clamp(Math.log10(gap), floor, ceiling)]);
  const short = places.length - 1 - k;
  if (short > 0) {
    for (const list of [places, heights]) {
      const [from, to] = list.slice(-2);
      list[list.length - 1] = to.map((value, j) => value + short * (from[j] - value));
    }
  }
  plane.line(places, `${look} path`);
  errors.line(heights, look);
  places.forEach((place, i) => {
    const numbers = `${betaText(track, place)}, distance ${tiny(gaps[i], track.finish)}`;
    plane.mark(place, method, `${name}, iterate ${i}: ${numbers}`);
    errors.mark(heights[i], method, `${name}, iterate ${i}: ${numbers}`);
    if (i > 0) drawMeans(curves, track, place, i < places.length - 1 ? `${look} faint thin` : look);
  });
}

export function drawRuns(panels, track, methods, runs, k) {
  for (const method of Object.keys(LANES)) {
    if (runs[method]) drawRun(panels, track, method, methods[method], runs[method], k);
  }
  panels.plane.mark(track.best.beta, "ink", `The MLE: ${betaText(track, track.best.beta)}`, "star");
}

// A method's cells of the table, after k steps.
export function standing(track, { path }, k, plane) {
  const now = path[Math.min(k, path.length - 1)];
  let how = now.size ? `× ${Number(now.size.toPrecision(3))}` : "full";
  if (now.damped) how = "damped";
  if (!plane.holds(now.beta)) how = "off chart";
  if (now === path[0]) how = "start";
  return [...coefficients(track, now.beta, 6), tiny(track.gap(now.beta), track.finish), how];
}

// What is known of a method after k steps, and no more.
function fate({ path, ending }, k, track) {
  const steps = path.length - 1;
  if (k < steps) {
    const distance = tiny(track.gap(path[k].beta), track.finish).replace("e+0", "");
    return `is still on its way, with ${distance} to go`;
  }
  return {
    arrived: `arrives in ${counted(steps, "step")}`,
    invalid: `fails: step ${steps} gives invalid means`,
    stuck: `fails: no usable step from iterate ${steps}`,
    limit: `has not arrived after ${steps} steps`,
  }[ending];
}

export function commentary({ newton, fisher, irls }, k, track) {
  if (!newton) return "This start gives an invalid mean, so it has no likelihood. Move it.";
  if (k === 0)
    return "The three methods stand at the orange start. Which will reach the star first?";
  const [first, second, third] = [newton, fisher, irls].map((run) => fate(run, k, track));
  if (second === third) return `Newton-Raphson ${first}. Fisher scoring, like IRLS, ${second}.`;
  // They have the same steps in theory, but far out the working response overflows.
  return `Newton-Raphson ${first}. Fisher scoring ${second}. IRLS ${third}.`;
}

export function legendOf(methods, invalid, shaded) {
  const legend = [...Object.entries(methods), ["ink", "MLE", "star"]];
  if (invalid) legend.push(["area invalid", "invalid means"]);
  if (!shaded) return legend;
  return [...legend, ...Object.entries(SHADES).map(([look, text]) => [`${look} outcome`, text])];
}

// The largest caption, for which the page keeps room.
export function raceRoom(methods) {
  const stuck = { path: Array(20), ending: "stuck" };
  const cells = ["−00.000000", "−00.000000", "under 1e-8", "off chart"];
  return {
    words: commentary({ newton: stuck, fisher: stuck, irls: { ...stuck, path: Array(19) } }, 20),
    legend: legendOf(methods, true, true),
    table: [HEADER, ...Object.values(methods).map((name) => [name, ...cells])],
  };
}
