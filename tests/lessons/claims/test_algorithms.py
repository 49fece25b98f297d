"""What lessons 04 to 07 say of the three algorithms, where it is not a number."""

import ast
import shutil
import subprocess
import warnings

import nbformat
import numpy as np
import pytest

import glmteach as gt

from ...common import LESSONS, ROOT, with_intercept

LOG = gt.GLM.from_formula("y ~ x", gt.load("counts"), link="log")
X, FLAT = LOG.X, np.array([np.log(8), 0])


def cell_with(lesson, words):
    cells = nbformat.read(LESSONS[lesson], 4).cells
    (source,) = [cell.source for cell in cells if words in cell.source]
    return source


def defined(lesson, words):
    """The names that one of a lesson's cells defines."""
    names = {"np": np, "X": X, "y": LOG.y}
    exec(cell_with(lesson, words), names)
    return names


def path_of(model, method, start, safeguard=None):
    with warnings.catch_warnings(action="ignore"):
        return model.fit(method, start, safeguard).trace.path


def test_lesson_04s_step_is_newtons():
    mine = defined(4, "def my_step")["my_step"]
    assert path_of(LOG, mine, FLAT) == pytest.approx(path_of(LOG, "newton", FLAT))


def test_lesson_04s_bug_keeps_the_intercept_at_first_and_still_reaches_the_mle():
    path = path_of(LOG, defined(4, "def faulty_step")["faulty_step"], FLAT)
    assert path[1, 0] == pytest.approx(FLAT[0])
    assert path[-1] == pytest.approx(LOG.fit().coef.to_numpy(), abs=1e-3)


def test_halving_from_zero_shortens_only_the_first_step():
    path = path_of(LOG, "newton", [0, 0], "halving")
    full = np.array([gt.newton_step(LOG, beta) for beta in path[:-1]])
    assert path[1] == pytest.approx(full[0] / 4)
    assert path[2:] == pytest.approx(full[1:])


def test_weights_mend_the_start_for_counts_with_many_zeros():
    outbreak = gt.GLM(with_intercept(np.arange(8)), [0] * 6 + [1, 400])
    weighted, unweighted = (outbreak.fit("newton", start, None) for start in (None, "ols"))
    assert weighted.n_iter < unweighted.n_iter / 4


def test_lesson_05s_step_is_scoring_with_weights_and_an_offset():
    mine = defined(5, "def my_step")["my_step"]
    model = gt.GLM(X, LOG.y, "gamma", "sqrt", weights=np.arange(1, 10), offset=np.arange(9) / 10)
    beta = np.array([2, 0.5])
    assert mine(model, beta) == pytest.approx(gt.fisher_step(model, beta))


def test_lesson_05s_bug_stops_after_one_step_with_the_line_too_low():
    curved = gt.GLM(X, [3, 5, 4, 5, 6, 7, 12, 14, 16], link="identity")
    path = path_of(curved, defined(5, "def faulty_step")["faulty_step"], [4, 0])
    assert path[1] == pytest.approx(path[-1])
    assert (curved.mean(path[-1]) < curved.fit().fitted).all()


def shares_of_the_rate(model):
    """Each row's part of tr(Id − I⁻¹J). With the identity link, the other eigenvalue is zero."""
    beta = model.fit(tol=1e-12).coef.to_numpy()
    mu, inverse = model.mean(beta), np.linalg.inv(model.expected_information(beta))
    return (mu - model.y) / mu**2 * np.sum(model.X @ inverse * model.X, axis=1)


def test_polios_residuals_cancel_in_the_rate_and_one_tiny_mean_dominates_it():
    polio = gt.GLM.from_formula("cases ~ time", gt.load("polio"), link="identity")
    shares = shares_of_the_rate(polio)
    assert abs(shares.sum()) < 0.1 * np.abs(shares).sum()
    rising = gt.GLM(with_intercept(np.arange(8)), [0, 2, 4, 5, 4, 8, 6, 6], link="identity")
    shares = shares_of_the_rate(rising)
    assert shares[0] > 0.9 and abs(shares[1:].sum()) < 0.1


def test_from_a_low_start_only_scoring_overshoots_the_log_of_the_mean_stay():
    stays = gt.GLM.from_formula("duration ~ 1", gt.load("hospital"), "gamma", "log")
    best = np.log(stays.y.mean())
    for start in (best - 3, best - 1, best - 0.1):
        assert gt.newton_step(stays, [start]) < best < gt.fisher_step(stays, [start])


def test_lesson_06s_bug_is_right_at_the_first_step_only_and_misses_the_mle():
    path, right = defined(6, "faulty_path = [")["faulty_path"], path_of(LOG, "irls", FLAT)
    assert path[1] == pytest.approx(right[1])
    assert path[-1] == pytest.approx(path[-2])
    assert np.abs(path[2] - right[2]).min() > 0.02 and np.abs(path[-1] - right[-1]).min() > 0.02


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_lesson_06_quotes_the_digits_that_r_gives_for_its_call():
    call = cell_with(6, "```r").split("```r")[1].split("```")[0].strip()
    program = f"doctors <- read.csv('data/doctors.csv'); cat(sprintf('%.8f', coef({call})))"
    printed = subprocess.check_output(["Rscript", "-e", program], cwd=ROOT, text=True)
    quoted = ast.literal_eval(ast.parse(cell_with(6, "from_r = ")).body[0].value)
    assert [float(word) for word in printed.split()] == quoted


def test_only_a_zero_count_gets_a_fitted_mean_of_zero():
    rng, on_the_boundary = np.random.default_rng(1), 0
    for y in rng.poisson([0.4, 0.6, 1, 3, 9], size=(40, 5)):
        with warnings.catch_warnings(action="ignore"):
            fit = gt.GLM(with_intercept(np.arange(5)), y, link="identity").fit()
        assert (fit.fitted[y > 0] > 0.01).all()
        assert fit.converged or y.min() == 0
        on_the_boundary += fit.status == "boundary"
    assert on_the_boundary > 5


def test_scorings_first_step_is_invalid_for_counts_that_rise_steeply():
    steep = gt.GLM(X, [1, 1, 1, 2, 2, 3, 20, 24, 30], link="identity")
    assert (X @ gt.fisher_step(steep, [8, 0])).min() < 0
    assert steep.fit().converged


def test_counts_at_two_separate_the_links_better_than_more_counts_in_the_middle():
    """The deviance of the straight line against the curve's own means measures the evidence."""

    def evidence(x):
        design = with_intercept(np.append(X[:, 1], [x] * 3))
        means = np.exp(design @ LOG.fit().coef.to_numpy())
        return gt.GLM(design, means, "quasipoisson", "identity").fit().deviance

    assert evidence(2) > 3 * evidence(0)


def test_an_offset_keeps_the_total_if_it_is_a_combination_of_the_columns():
    def total(offset):
        return gt.GLM(X, LOG.y, link="identity", offset=offset).fit().fitted.sum()

    assert total(X @ [-2, 3]) == pytest.approx(72)
    assert abs(total(3 * X[:, 1] ** 2) - 72) > 0.1
