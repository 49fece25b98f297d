"""The three methods side by side, from one start."""

import functools
import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..api import GLM, Fit, fit_quietly
from ..checks.inputs import Default, as_choice, or_else
from ..datasets import load
from ..errors import InputError
from ..families import BY_NAME, NegativeBinomial
from ..links import LINKS
from ..trace import METHOD_NAMES
from .controls import Control, menu, slider
from .marks import View
from .race_picture import LAPS, race_view
from .sending import rounded
from .tracks import Track
from .waiting import Waiting

TITLE = "Newton-Raphson, Fisher scoring and IRLS from one start: paths, fitted means and errors"
MOST_ROWS = 1000  # the page runs all three methods again at each move of the pointer
USUAL_LINK, USUAL_MEAN = Default("identity"), Default(4)
# In `counts` the three group means lie almost on a line, which flatters scoring with the identity
# link. The invented counts have the same x, and group means of 4, 5.5 and 14.
CURVED = [3, 5, 4, 5, 6, 7, 12, 14, 16]
COUNT_WINDOWS = {
    "identity": ((0, 16), (-5, 11)),
    "log": ((-0.8, 3.6), (-2.1, 2.3)),
    "sqrt": ((0.4, 5.6), (-2.4, 2.8)),
}


@dataclass(frozen=True)
class Course:
    """An entry of the Data menu: a track for each link, the usual start, and a slider's means."""

    title: str
    tracks: dict[str, Track]
    start: list[float]
    means: list[float]


def race(
    link: Any = USUAL_LINK,
    left: Any = USUAL_MEAN,
    right: Any = USUAL_MEAN,
    data: str = "counts",
    model: GLM | Fit | None = None,
) -> Waiting:
    """Newton-Raphson, Fisher scoring and IRLS from one start, which the reader drags.

    `data` is "counts", "curved" (invented counts whose group means are far from a line), "polio",
    "beetles" or "hospital". Or give a `model` of your own: two coefficients, a built-in family and
    link, and up to 1,000 rows. The start has the means `left` and `right` at the two ends of x.
    The defaults are for the counts. Other data have their own link and flat start.
    """
    if isinstance(link, GLM | Fit):
        raise InputError("The first argument is the link. For a model, write race(model=model).")
    if model is None:
        courses = _courses()
        data = as_choice("data", data, list(courses))
    elif data != "counts":
        raise InputError("A model brings its own data. Give either data or model.")
    else:
        courses, data = {"model": _own_course(model)}, "model"
    course = courses[data]
    link = as_choice("link", or_else(link, next(iter(course.tracks))), list(course.tracks))
    start = {"left": or_else(left, course.start[0]), "right": or_else(right, course.start[1])}
    for side, mean in start.items():
        _require_mean(side, mean, course.tracks[link])
    return Race(courses, data, link, {side: float(mean) for side, mean in start.items()})


class Race(Waiting):
    """The links and the means that the controls offer depend on the data."""

    def __init__(
        self, courses: dict[str, Course], data: str, link: str, start: dict[str, float]
    ) -> None:
        def scene(data: str, link: str, safeguard: str, left: float, right: float, k: int) -> View:
            return race_view(courses[data].tracks[link], safeguard, [left, right], k)

        self.courses, self._course, self._changing = courses, courses[data], False
        sets = {
            name: {
                "title": course.title,
                "start": course.start,
                "tracks": {key: track.for_browser() for key, track in course.tracks.items()},
            }
            for name, course in courses.items()
        }
        controls = [
            Control("data", "Data", {one.title: k for k, one in courses.items()}, data, "menu"),
            Control("link", "Link", {key: key for key in self._course.tracks}, link, "menu"),
            menu("safeguard", "Safeguard", ["none", "halving", "damping"]),
            *(self._slider(side, mean) for side, mean in start.items()),
            slider("k", "Iteration", range(LAPS + 1), LAPS),
        ]
        given = {"sets": sets, "methods": METHOD_NAMES, "laps": LAPS, "opening": {"k": 0}}
        super().__init__("race", TITLE, scene, controls, given=given)

    def _slider(self, side: str, mean: float) -> Control:
        return slider(side, f"Starting mean, {side}", sorted({*self._course.means, mean}), mean)

    def _update(self, change: Any = None) -> None:
        if self._changing:
            return
        before, self._course = self._course, self.courses[self.controls["data"].value]
        self._changing = True
        if before.start != self._course.start:  # the two sets of counts share theirs
            self.controls["link"].options = [(key, key) for key in self._course.tracks]
            self.controls["link"].index = 0
            for side, mean in zip(("left", "right"), self._course.start, strict=True):
                self.controls[side].options = list(self._slider(side, mean).options.items())
                self.controls[side].value = mean
        self._changing = False
        super()._update(change)


@functools.cache
def _courses() -> dict[str, Course]:
    def counts(title: str, y: Any) -> Course:
        table, tracks = load("counts").assign(count=y), {}
        for link, window in COUNT_WINDOWS.items():
            fit = fit_quietly(GLM.from_formula("count ~ x", table, "poisson", link))
            tracks[link] = Track(fit, [0.5, 30, 0.5], window)
        return Course(title, tracks, [4, 4], [0.5, 1, 2, 4, 8, 12, 20, 30])

    def real(name: str, formula: str, family: str, links: str, means: list[float]) -> Course:
        """The start is the middle one of the means, and a drag goes in steps of the first."""
        models = {
            link: GLM.from_formula(formula, load(name), family, link) for link in links.split()
        }
        dragged, start = [means[0], means[-1], means[0]], [means[len(means) // 2]] * 2
        tracks = {k: Track(fit_quietly(one), dragged, start=start) for k, one in models.items()}
        return Course(name, tracks, start, means)

    shares = [0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99]
    killed = "cbind(killed, exposed - killed) ~ log_dose"
    days = [0.5, 2, 4, 6, 12, 20, 30]
    return {
        "counts": counts("the nine counts", load("counts")["y"]),
        "curved": counts("curved counts", CURVED),
        "polio": real("polio", "cases ~ time", "poisson", "identity log sqrt", [0.1, 0.5, 1, 3, 8]),
        "beetles": real("beetles", killed, "binomial", "cloglog logit probit", shares),
        "hospital": real("hospital", "duration ~ age", "gamma", "log inverse identity", days),
    }


def _own_course(given: GLM | Fit) -> Course:
    if not isinstance(given, GLM | Fit):
        raise InputError(f"model must be a GLM or its fit, not a {type(given).__name__}.")
    model = given.model if isinstance(given, Fit) else given
    n, p = model.X.shape
    if isinstance(given, Fit) and given.penalty:
        raise _refusal("maximises the plain likelihood, and this fit has a penalty")
    if p != 2:
        raise _refusal(f"draws two coefficients, and this model has {p}")
    if n > MOST_ROWS:
        raise _refusal(f"takes up to {MOST_ROWS:,} rows, and this model has {n:,}")
    for part, known in ((model.family, BY_NAME), (model.link, LINKS)):
        if type(part) is not type(known.get(part.name)):
            raise _refusal(f"runs in the page, which lacks the code of your {part}")
    fit = fit_quietly(model)
    if not fit.converged:
        raise _refusal("needs an ordinary maximum to run to, and this model has none")
    if model.family.estimates_shape:  # the race holds it at its estimate
        fit = fit_quietly(model.with_family(NegativeBinomial(fit.model.family.count_shape)))
    track = Track(fit)
    low, high, step = track.means
    means = rounded(np.round(np.linspace(low, high, 8) / step) * step, 12)
    return Course("your model", {model.link.name: track}, track.start, means)


def _refusal(reason: str) -> InputError:
    return InputError(
        f"The race {reason}. The stepper takes any fit. To compare two methods in it, write "
        'glmteach.stepper(model.fit("newton"), beside=model.fit("fisher")).'
    )


def _require_mean(side: str, mean: Any, track: Track) -> None:
    low, high = track.mean_range
    if not (isinstance(mean, numbers.Real) and low < float(mean) < high):
        both = (("above", low), ("below", high))
        bounds = " and".join(f" {word} {end:g}" for word, end in both if np.isfinite(end))
        raise InputError(f"{side} must be a finite number{bounds}, not {mean!r}.")
    if not np.isfinite(track.through([float(mean)] * 2)).all():
        raise InputError(f"The {track.model.link} gives no mean of {mean}. Change {side}.")
