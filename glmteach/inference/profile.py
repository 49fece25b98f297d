"""Profile intervals: the values of a coefficient that the likelihood-ratio test does not reject."""

import numpy as np

from ..checks.separation import open_sides
from ..control.options import DEFAULTS
from ..control.starts import constant_mean
from ..cures.firth import Penalised
from ..errors import listed, warn
from ..model import Model
from ..numerics.algebra import whitener
from ..numerics.arrays import Array, quietly
from ..numerics.progress import progress
from ..search import Cause, FirthSearch, objective_of
from .comparison import height_within
from .estimate import Estimate
from .hypotheses import critical_value
from .supremum import Height, best_height

MOST_NEWTON_STEPS = 20


@quietly
def profile_limits(fit: Estimate, level: float) -> Array:
    """Where the deviance, minimised over the other coefficients, is up by φ × the χ² quantile."""
    what, model = "A profile interval", fit.model
    if fit.status != "no_mle" or fit.cause is Cause.ONLY_ZEROS:
        fit.require_inference(what)
    profile = Profile(fit, height_within(fit, fit, what).objective)
    cutoff = np.sqrt(critical_value(level, 1, None))
    limits = np.tile([-np.inf, np.inf], (len(model.names), 1))
    unbounded = np.zeros_like(limits, dtype=bool)
    if fit.status == "no_mle":
        fit.require_spread(what)
        assert model.separation is not None
        unbounded = open_sides(model.X, model.separation)
    for j, end in progress(np.argwhere(~unbounded), unit="limit"):
        limits[j, end] = profile.limit(j, 2 * end - 1, cutoff)
    lacking = (~np.isfinite(limits) & ~unbounded).any(axis=1)
    if names := [f"'{name}'" for name, lacks in zip(model.names, lacking, strict=True) if lacks]:
        warn(
            f"The profile interval of {listed(names)} lacks a limit. An infinite limit means "
            "that the likelihood levels off before it has fallen far enough, and "
            "NaN that a fit on the way failed. Try a lower level, or fewer terms."
        )
    return limits


class Profile:
    """The fits of a model with one coefficient held at a value."""

    def __init__(self, fit: Estimate, least: float) -> None:
        self.fit, self.least, self.model = fit, least, objective_of(fit.model, fit.penalty)
        self.beta, orthonormal = fit.trace.path[-1], fit.model.orthonormal
        if fit.converged:
            root = fit.cov_root()
        else:
            # There are no standard errors, and fits are hard near the last iterate. So take the
            # unit of search from the constant mean, and start a runaway coefficient there.
            assert fit.model.separation is not None
            tame = constant_mean(orthonormal)
            root = whitener(orthonormal.X, orthonormal.rows(tame).weight)
            root *= np.sqrt(fit.dispersion)
            self.beta = np.where(
                fit.model.separation.coefficients, fit.model.basis @ tame, self.beta
            )
        self.root = fit.model.basis @ root

    def held(self, j: int, value: float) -> Model:
        """The model with coefficient j at `value`."""
        model = self.model
        others, X = model.names[:j] + model.names[j + 1 :], np.delete(model.X, j, axis=1)
        return model.with_design(X, others, model.offset + value * model.X[:, j])

    def height(self, j: int, value: float) -> Height:
        """The best fit with coefficient j at `value`."""
        held, root, beta = self.held(j, value), self.root, self.beta
        # Start where the quadratic approximation puts the other coefficients.
        guess = np.delete(beta + root @ root[j] * (value - beta[j]) / (root[j] @ root[j]), j)
        usable = self.fit.converged and held.deviance(guess) < np.inf
        found = best_height(held, guess if usable else None)
        if usable and found.status == "not_converged":
            return min(found, best_height(held), key=lambda height: height.objective)
        return found

    def limit(self, j: int, side: int, cutoff: float) -> float:
        """The end of the interval on one side."""
        from scipy.optimize import brentq

        estimate, se = self.beta[j], float(np.hypot.reduce(np.abs(self.root[j])))
        if self.fit.exact:
            return float(estimate)
        if self.fit.penalty and (quick := self.quick_limit(j, side, cutoff)) is not None:
            return quick

        def excess(distance: float) -> float:
            found = self.height(j, estimate + side * distance * se)
            rise = (found.objective - self.least) / self.fit.dispersion
            # Capped, since the root finder needs finite values beyond the valid region too.
            value = float(np.sqrt(np.clip(rise, 0, 1e4)) - cutoff)
            # A fit that failed gives only an upper bound, which is enough if it is below the cut.
            return np.nan if found.status == "not_converged" and value >= 0 else value

        near, far, before = 0.0, cutoff, -cutoff
        failures = 0
        while not self.fit.converged and not (inside := excess(near)) < 0:
            # The start is beyond this end, so go back until a point is inside the interval.
            if np.isnan(inside):
                failures += 1
            if failures > 2 or near < -1e9:
                return np.nan
            near, far = 2 * near - 1, near
        while (beyond := excess(far)) < 0:
            if far > 1e6 or (beyond > 1e-3 - cutoff and abs(beyond - before) < 1e-7):
                return side * np.inf
            near, far, before = far, 2 * far, beyond
        for _ in range(10):  # a failed fit further out need not hide a limit nearer in
            if not np.isnan(beyond):
                break
            middle = (near + far) / 2
            if (value := excess(middle)) < 0:
                near = middle
            else:
                far, beyond = middle, value
        try:
            return float(
                estimate + side * se * brentq(excess, near, far, xtol=1e-7 * min(far - near, 1))
            )
        except ValueError:  # brentq met a NaN
            return np.nan

    def quick_limit(self, j: int, side: int, cutoff: float) -> float | None:
        """Firth's fits are slow, so solve for the limit at once, and check it with a single fit.

        None if that fit sees two maxima: the solution may then be on the wrong one.
        """
        end = self._solve_for_limit(j, side, cutoff) if len(self.beta) > 1 else None
        if end is None or (held := self.held(j, end[j])).deviance(np.delete(end, j)) == np.inf:
            return None
        search = FirthSearch(held, DEFAULTS)
        found = search.run(np.delete(end, j))
        on_target = abs(found.last.objective - self.least - cutoff**2) < 1e-6
        sure = found.status == "converged" and on_target and not search.saw_another
        return float(end[j]) if sure else None

    def _solve_for_limit(self, j: int, side: int, cutoff: float) -> Array | None:
        """The β at which the deviance is up by cutoff², and only coefficient j has a score.

        Newton's method on those equations is due to Venzon and Moolgavkar (1988).
        """
        model, root = self.model.orthonormal, self.fit.cov_root()
        assert isinstance(model, Penalised)
        # In the basis `root` a unit is one standard error, and coefficient j rises along `axis`.
        white, axis = model.X @ root, self.root[j] / np.linalg.norm(self.root[j])
        top, shift = self.fit.trace[-1].orthonormal_beta, side * cutoff * axis
        for _ in range(MOST_NEWTON_STEPS):
            beta = top + root @ shift
            if not np.isfinite(beta).all() or model.deviance(beta) == np.inf:
                return None
            gap = model.deviance(beta) - model.constant - self.least - cutoff**2
            score = root.T @ model.score(beta)
            system = np.block([[model.curvature(beta, white), axis[:, None]], [2 * score, 0]])
            try:
                step = np.linalg.solve(system, [*score, gap])[:-1]
            except np.linalg.LinAlgError:
                return None
            shift = shift + step
            if np.linalg.norm(step) < 1e-6:
                return self.beta + self.root @ shift if side * shift @ axis > 0 else None
        return None
