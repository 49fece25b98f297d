"""The race in the page takes the package's steps, and ends as the package's fits end.

GLMTEACH_GRID sets the number of starts along each side of a window.
"""

import itertools
import os

import numpy as np
import pytest
from numpy.testing import assert_allclose

import glmteach as gt
from glmteach import views
from glmteach.api import fit_quietly
from glmteach.control.options import Options
from glmteach.views.truths import TRUTHS

from ..browser import needs_browser
from ..common import counts, sliced
from .pages import html_of, opened

pytestmark = needs_browser
GRID = int(os.environ.get("GLMTEACH_GRID", 6))
RUNS = """({runs, verdict}) => ({verdict, runs: Object.entries(runs).map(
    ([method, {path, ending}]) => [method, ending, path.map(at => at.beta)])})"""
MENU = {
    "counts": ["identity", "log", "sqrt"],
    "curved": ["identity", "log", "sqrt"],
    "polio": ["identity", "log", "sqrt"],
    "beetles": ["cloglog", "logit", "probit"],
    "hospital": ["log", "inverse", "identity"],
}


def starts(track, grid):
    """A grid over all that can be dragged to, and the ends of what can be typed."""
    for plane in track.planes:
        (x0, x1), (y0, y1) = plane.window
        # Off the round numbers, since on an edge of the valid region rounding decides.
        across, up = np.linspace(0.0037, 0.9913, grid), np.linspace(0.0071, 0.9959, grid)
        yield from itertools.product(x0 + (x1 - x0) * across, y0 + (y1 - y0) * up)
    for means in [track.start, *itertools.product(track.means[:2], repeat=2)]:
        if np.isfinite(place := track.through(means)).all():
            yield place


def package_run(track, start, method, safeguard):
    options = Options(method, None if safeguard == "none" else safeguard, "absolute", 1e-300, 20)
    trace = fit_quietly(track.model, options, start).trace
    near = np.flatnonzero(np.linalg.norm(trace.path[1:] - track.best, axis=1) < track.finish)
    if near.size:
        return "arrived", trace[: near[0] + 2]
    return "invalid" if not trace[-1].valid else "limit" if len(trace) > 20 else "stuck", trace[:]


def is_barely_singular(iterate):
    """The package refuses a system at a condition of 1e14, and just there rounding decides."""
    X, rows = iterate.model.orthonormal.X, iterate.rows
    matrix = X.T * (rows.curvature if iterate.method == "newton" else rows.weight) @ X
    return np.isfinite(matrix).all() and 1e13 < np.linalg.cond(matrix) < 1e15


def compare(reader, track, settings, grid):
    places, safeguard = [list(place) for place in starts(track, grid)], settings["safeguard"]
    states = [{**settings, "start": place} for place in places]
    for place, found in zip(places, reader.results(states, RUNS), strict=True):
        start, steps = track.beta(place), {}
        assert bool(found["runs"]) == (track.model.deviance(start) < np.inf), start
        for method, ending, path in found["runs"]:
            expected, trace = package_run(track, start, method, safeguard)
            steps[method] = len(trace) if expected == "arrived" else np.inf
            if expected == "stuck" and is_barely_singular(trace[-1]):
                assert ending != "arrived", (start, method)
                path = path[: len(trace)]
            else:
                assert (ending, len(path)) == (expected, len(trace)), (start, method)
            ours = track.place([it.beta for it in trace])
            # A linear system of condition number κ gives its answer to about κ roundings.
            kappa = np.maximum.accumulate(
                [0, *(np.linalg.cond(it.information) for it in trace[:-1])]
            )
            allowed = 1e-13 * (1e3 + kappa) * np.maximum.accumulate(np.abs(ours).max(axis=1))
            assert (np.abs(path - ours).max(axis=1) <= allowed).all(), (start, method)
        if steps:
            names = {"newton": "Newton", "fisher": "scoring"}
            lost = [f"{names[m]} does not arrive" for m in names if steps[m] == np.inf]
            first = f"{names[min(names, key=steps.get)]} first"
            tie = steps["newton"] == steps["fisher"]
            assert found["verdict"] == (lost or ["a tie" if tie else first])


@pytest.fixture(scope="module")
def race():
    return views.race()


def test_the_menu_is_the_one_that_is_tested(race):
    assert {name: list(course.tracks) for name, course in race.courses.items()} == MENU


@pytest.mark.parametrize("safeguard", sliced(["none", "halving", "damping"], 3))
@pytest.mark.parametrize("grid", [2, pytest.param(GRID, marks=pytest.mark.thorough)])
@pytest.mark.parametrize(("data", "link"), [(data, link) for data in MENU for link in MENU[data]])
def test_the_data_of_the_menu(page, race, data, link, safeguard, grid):
    settings = {"data": data, "link": link, "safeguard": safeguard}
    compare(opened(page, html_of(race)), race.courses[data].tracks[link], settings, grid)


def own_model(name):
    """Thirty rows with weights, an offset, and an x that is far from 0."""
    truth, rng = TRUTHS[name], np.random.default_rng(3)
    plain, m = truth.model(30, 1), rng.integers(5, 12, 30).astype(float)
    offset = 0.03 * truth.beta[1] * rng.random(30)
    mu = plain.link.h(plain.X @ truth.beta + offset)
    y = plain.family.draw(rng, mu, m, truth.dispersion)
    return gt.GLM(plain.X * [1, 20] + [0, 50], y, plain.family, plain.link, m, offset)


@pytest.mark.parametrize("grid", [0, pytest.param(GRID - 2, marks=pytest.mark.thorough)])
@pytest.mark.parametrize("name", sliced(TRUTHS, 4))
def test_a_model_of_each_family_and_link(page, name, grid):
    race = views.race(model=own_model(name))
    reader, (track,) = opened(page, html_of(race)), race.courses["model"].tracks.values()
    for safeguard in ("none", "halving", "damping") if grid else ("halving",):
        compare(reader, track, {"safeguard": safeguard}, grid)


def test_the_contours_are_at_the_depths_that_they_claim(page, race):
    """Read back from the screen: the handle's place gives the scale of the axes."""
    reader, model = opened(page, html_of(race)), counts("identity")
    place = "root => root.querySelector('.handle').transform.baseVal[0].matrix"
    pixels = []
    for start in ([4, 0], [5, 1]):
        reader.results([{"start": start}], "() => 0")
        pixels.append(reader.root.evaluate(f"root => (m => [m.e, m.f])(({place})(root))"))
    rings = reader.root.locator(".contour").evaluate_all("all => all.map(c => c.getAttribute('d'))")
    for depth, ring in zip([0.5, 2, 5], rings[:3], strict=True):
        points = np.array([pair.split() for pair in ring[1:].split("L")], dtype=float)
        betas = [4, 0] + (points - pixels[0]) / np.subtract(pixels[1], pixels[0])
        falls = [(model.deviance(beta) - model.fit().deviance) / 2 for beta in betas]
        assert_allclose(falls, depth, rtol=0.03)
