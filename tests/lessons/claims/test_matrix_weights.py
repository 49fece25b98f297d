"""The fitters that lessons 20 and 21 print: against R, and on data chosen to break them."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import optimize

import glmteach as gt

from ...common import SEIZURES, cases, with_intercept
from .printed import functions_of

pytestmark = pytest.mark.filterwarnings("ignore::glmteach.errors.FitWarning")
R = cases("beyond")
categories, clusters = SimpleNamespace(**functions_of(20)), SimpleNamespace(**functions_of(21))
MINERS = gt.load("miners")
COUNTS, LOG_YEARS = MINERS[["normal", "mild", "severe"]].to_numpy(), np.log(MINERS["years"])


def own_slopes(x, q=2):
    return [np.kron([1, value], np.eye(q)) for value in x]


def one_slope(x, q=2):
    return [np.column_stack([-np.eye(q), np.full(q, value)]) for value in x]


def fitted(start, *model, step=categories.scoring_step):
    return categories.climb(step, start, *model)[-1]


@pytest.mark.parametrize(
    ("name", "design", "h", "start", "signs"),
    [
        ("baseline", own_slopes, categories.baseline_h, [0, 0, 0, 0], 1),
        ("proportional", one_slope, categories.cumulative_h, [1, 2, 0], [-1, -1, 1]),
        ("separate", own_slopes, categories.cumulative_h, [-1, -2, 0, 0], 1),
    ],
)
def test_the_miners_fits_are_those_of_vgam(name, design, h, start, signs):
    model = design(LOG_YEARS), COUNTS, h
    beta = fitted(start, *model)
    assert signs * beta == pytest.approx(R[name]["coef"], rel=1e-6)
    assert categories.standard_errors(beta, *model) == pytest.approx(R[name]["se"], rel=1e-6)
    assert categories.deviance(beta, *model) == pytest.approx(R[name]["deviance"], rel=1e-7)


def test_newtons_fit_and_its_errors_are_those_of_polr():
    model = one_slope(LOG_YEARS), COUNTS, categories.cumulative_h
    beta = fitted([1, 2, 0], *model, step=categories.newton_step)
    errors = np.sqrt(np.linalg.inv(categories.observed_information(beta, *model)).diagonal())
    assert np.roll(beta, 1) == pytest.approx(R["polr"]["coef"], rel=1e-6)
    assert np.roll(errors, 1) == pytest.approx(R["polr"]["se"], rel=1e-4)  # polr differences too


@pytest.mark.parametrize("seed", range(6))
def test_scoring_finds_the_maximum_for_other_numbers_of_categories(seed):
    rng, q = np.random.default_rng(seed), 1 + seed % 4
    x, counts = rng.normal(size=5), 1 + rng.poisson(rng.exponential(6, (5, q + 1)))
    for start, *model in (
        (np.zeros(2 * q), own_slopes(x, q), counts, categories.baseline_h),
        (np.r_[range(q), 0], one_slope(x, q), counts, categories.cumulative_h),
    ):
        beta = fitted(start, *model)
        slope = optimize.approx_fprime(beta, categories.deviance, 1e-7, *model)
        assert np.abs(slope).max() < 1e-3


@pytest.mark.parametrize(
    "counts",
    [
        [[9, 0, 0], [3, 2, 1], [0, 0, 5]],  # separated at both ends
        [[9, 0, 0], [0, 9, 0], [0, 0, 9]],
        [[5, 0, 1], [3, 0, 3], [1, 0, 6]],  # nobody is mild
        [[0, 4, 1], [0, 3, 3], [0, 1, 6]],
    ],
)
def test_with_no_maximum_both_models_stop_and_say_so(counts):
    x = [0, 1, 2]
    for start, *model in (
        (np.zeros(4), own_slopes(x), np.array(counts), categories.baseline_h),
        ([1, 2, 0], one_slope(x), np.array(counts), categories.cumulative_h),
    ):
        with pytest.raises(RuntimeError, match="empty or separated"):
            fitted(start, *model)


def test_crossed_cuts_and_dependent_columns_are_named():
    with pytest.raises(RuntimeError, match="start is not valid"):
        fitted([2, 1, 0], one_slope(LOG_YEARS), COUNTS, categories.cumulative_h)
    with pytest.raises(RuntimeError, match="dependent columns"):
        fitted([1, 2, 0], one_slope(np.ones(8)), COUNTS, categories.cumulative_h)


@pytest.mark.parametrize("first", [[0, 0, 0], [98, -2, 0], [98, np.nan, 0]])
def test_impossible_counts_are_refused(first):
    model = one_slope(LOG_YEARS), np.array([first, *COUNTS[1:]]), categories.cumulative_h
    with pytest.raises(RuntimeError, match="or the counts are not"):
        fitted([1, 2, 0], *model)


def test_a_step_that_gives_nan_does_not_halve_for_ever():
    model = one_slope(LOG_YEARS), COUNTS, categories.cumulative_h
    with pytest.raises(RuntimeError, match="not finite"):
        fitted([1, 2, 0], *model, step=lambda beta, *_: beta * np.nan)


@pytest.mark.thorough
def test_separate_slopes_meet_at_the_first_group_in_about_one_sample_in_five():
    rng, h, failures = np.random.default_rng(0), categories.cumulative_h, 0
    truth = fitted([1, 2, 0], one_slope(LOG_YEARS), COUNTS, h)
    for _ in range(150):
        chances = categories.probabilities(truth, one_slope(LOG_YEARS), h)
        counts = rng.multinomial(COUNTS.sum(axis=1), chances)
        try:
            fitted([-1, -2, 0, 0], own_slopes(LOG_YEARS), counts, h)
        except RuntimeError:
            failures += 1
    assert failures / 150 == pytest.approx(0.2, abs=0.07)


def test_reversing_the_order_changes_only_the_signs():
    design, h = one_slope(LOG_YEARS), categories.cumulative_h
    forward, backward = (fitted([1, 2, 0], design, table, h) for table in (COUNTS, COUNTS[:, ::-1]))
    assert backward == pytest.approx(-forward[[1, 0, 2]])


def test_the_widget_opens_at_the_estimate_and_has_the_lessons_deviance():
    widget, model = gt.views.cut_point_explorer(), (one_slope(LOG_YEARS), COUNTS)
    h = categories.cumulative_h
    opening = [widget.settings["lower"], widget.settings["upper"], gt.views.cut_points.SLOPE]
    assert fitted([1, 2, 0], *model, h).round(1).tolist() == opening
    caption = widget.view(lower=9.2, upper=11.1, years=46).caption
    beta = np.array([9.2, 11.1, opening[2]])
    assert caption.text.endswith(f" {categories.deviance(beta, *model, h):.1f}.")
    chances = categories.probabilities(beta, model[0], h)[6]
    assert caption.table.rows[0][1:] == [f"{chance:.3f}" for chance in chances]


def seizures(without=None):
    table = gt.load("seizures")
    fit = gt.glm(SEIZURES, table[table["patient"] != without])
    return fit.coef, fit.model.X.reshape(-1, 4, 5), fit.model.y.reshape(-1, 4)


@pytest.mark.parametrize(
    ("name", "alpha", "without"),
    [("independence", 0, None), ("exchangeable", None, None), ("without_49", None, 49)],
)
def test_the_seizures_fits_are_those_of_gee(name, alpha, without):
    start, X, y = seizures(without)
    beta = clusters.gee(start, X, y, alpha)[-1]
    errors = clusters.standard_errors(beta, X, y, alpha)
    assert beta == pytest.approx(R[name]["coef"], abs=1e-7)
    for kind in ("model", "sandwich"):
        assert errors[kind] == pytest.approx(R[name][kind], rel=1e-6)


def test_one_step_without_each_patient_is_close_to_fitting_again():
    start, X, y = seizures()
    beta = clusters.gee(start, X, y)[-1]
    moves = [clusters.gee(beta, np.delete(X, i, 0), np.delete(y, i, 0))[-1] for i in range(59)]
    assert clusters.jackknife(beta, X, y) == pytest.approx(58**0.5 * np.std(moves, 0), rel=0.1)


def test_with_an_intercept_alone_the_jackknife_is_the_usual_error_of_a_mean():
    y = seizures()[2]
    X, means = np.ones((59, 4, 1)), y.mean(axis=1)
    error = clusters.jackknife(np.log([y.mean()]), X, y) * y.mean()
    assert error == pytest.approx(means.std(ddof=1) / np.sqrt(59))


def test_the_estimating_equations_stop_and_say_why():
    start, X, y = seizures()
    with pytest.raises(RuntimeError, match="gives no valid R"):
        clusters.gee(start, X, y, alpha=-0.4)
    with pytest.raises(RuntimeError, match="No convergence"):
        clusters.gee(start, X, y * (1 - X[:, :, 2]))  # no seizure with the drug
    with pytest.raises(RuntimeError, match="not finite"):
        clusters.gee(start, X, np.where(y == 102, np.nan, y), alpha=0)
    few = [25, 26, 27, 56, 57, 58]
    tiny = X[few, 2:][:, :, [0, 2]], y[few, 2:]
    with pytest.raises(RuntimeError, match="alpha=0"):
        clusters.gee([1.5, 0], *tiny)
    assert np.isfinite(clusters.gee([1.5, 0], *tiny, alpha=0)).all()


def test_a_dose_that_follows_the_last_count_needs_independence():
    rng, N = np.random.default_rng(0), 4000
    multiplier, dose, y = rng.gamma(2, 1 / 2, N), np.zeros((N, 2)), np.zeros((N, 2))
    dose[:, 0] = rng.normal(size=N)
    y[:, 0] = rng.poisson(multiplier * np.exp(2 + 0.3 * dose[:, 0]))
    dose[:, 1] = y[:, 0] > 7
    # Each row's mean is right, given its own dose.
    low, high = (multiplier[dose[:, 1] == level].mean() for level in (0, 1))
    shared = multiplier / np.where(dose[:, 1] == 1, high, low)
    y[:, 1] = rng.poisson(shared * np.exp(2 + 0.3 * dose[:, 1]))
    X = np.array([with_intercept(row) for row in dose])
    safe, biased = (clusters.gee([2, 0.3], X, y, alpha)[-1][1] for alpha in (0, 0.6))
    assert abs(safe - 0.3) < 0.03 < 0.1 < abs(biased - 0.3)


@pytest.mark.parametrize("covariate", ["dose", "treatment"])
@pytest.mark.parametrize("truth", [0, 0.8])
def test_the_widgets_exact_spread_is_that_of_its_trials_and_least_at_the_truth(covariate, truth):
    every = {a: gt.views.correlation._trials(covariate, truth, a) for a in (0, 0.4, 0.8, 0.9)}
    for one in every.values():
        assert abs(one.errors.mean()) < 3 * one.spread / np.sqrt(len(one.errors))
        assert one.errors.std() == pytest.approx(one.spread, rel=0.05)
        assert one.sandwich == pytest.approx(one.spread, rel=0.05)
        assert one.spread > every[truth].spread - 1e-12
    assert every[truth].model == pytest.approx(every[truth].spread, rel=0.03)
