"""A user's own step or loop gives the path and the verdict of a loop written here in numpy."""

import functools
import pickle
import re
import traceback
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import glmteach as gt
from glmteach.families import NegativeBinomial

from ..common import counts, failing, with_intercept

# Gamma responses with the log link, so that no factor of IRLS is 1 or cancels.
X = with_intercept([-1, -0.6, -0.3, 0, 0.2, 0.5, 0.9, 1.3])
Y, M = np.array([1.1, 2.9, 1.2, 3.4, 2.1, 6.5, 3.9, 9.2]), np.array([1, 3, 2, 5, 1, 4, 2, 6.0])
OFFSET, START = np.linspace(0.3, -0.2, 8), np.array([0.6, 0.3])


def gamma():
    return gt.GLM(X, Y, "gamma", "log", M, OFFSET, names=["a", "b"])


def means(beta):
    return np.exp(X @ beta + OFFSET)


def score(beta):
    return X.T @ (M * (Y / means(beta) - 1))


def deviance(beta):
    return 2 * M @ (Y / means(beta) - 1 - np.log(Y / means(beta)))


def regress(z, w):
    return np.linalg.solve(X.T * w @ X, X.T @ (w * z))


def gradient_ascent(model, beta):
    return beta + 0.04 * model.score(beta)


def damped(model, beta):
    return beta + np.linalg.solve(X.T * M @ X + 5 * np.eye(2), score(beta))


def coordinate_ascent(model, beta):
    beta = beta.copy()
    for j in (0, 1):
        beta[j] += score(beta)[j] / (M @ X[:, j] ** 2)
    return beta


def no_weights(model, beta):
    return regress(X @ beta + Y / means(beta) - 1, np.ones(8))


def offset_left_in(model, beta):
    return regress(X @ beta + 0.5 * OFFSET + Y / means(beta) - 1, M)


def variance_forgotten(model, beta):
    return regress(X @ beta + Y / means(beta) - 1, M * means(beta) ** 2)


RIGHT = [gradient_ascent, damped, coordinate_ascent]
BUGGY = [no_weights, offset_left_in, variance_forgotten]


def loop(step, steps, halving=False):
    model, path = gamma(), [START]
    for _ in range(steps):
        old, size = path[-1], 1.0
        full = step(model, old) - old
        while halving and deviance(old + size * full) > deviance(old) + 1e-12:
            size /= 2
        path.append(old + size * full)
    return np.array(path)


MLE = loop(damped, 500)[-1]


def errors_away(beta):
    dispersion = M @ (Y / means(MLE) - 1) ** 2 / 6
    return np.sqrt(M @ (X @ (beta - MLE)) ** 2 / dispersion)


@pytest.mark.parametrize("safeguard", [None, "halving"])
@pytest.mark.parametrize("step", RIGHT)
def test_a_right_step_converges_along_its_own_path(step, safeguard):
    fit = gamma().fit(step, START, safeguard)
    assert fit.converged and errors_away(fit.coef) < 0.01
    assert_allclose(fit.trace.path, loop(step, fit.n_iter, safeguard), rtol=1e-12)
    assert_allclose(fit.se, gamma().fit().se, rtol=1e-3)
    assert {it.note for it in fit.trace[1:]} == {step.__name__}
    followed = gamma().follow(loop(step, 200))
    assert followed.converged and followed.n_iter == 200
    assert_array_equal(followed.trace.path, loop(step, 200))


@pytest.mark.parametrize("step", BUGGY)
def test_a_step_with_a_bug_is_told_how_far_off_it_settled(step):
    fit = failing(gamma(), "not_converged", method=step, start=START, safeguard=None)
    assert_array_equal(fit.trace.path, loop(step, fit.n_iter))
    assert_allclose(fit.coef, loop(step, 300)[-1], rtol=1e-9)
    with pytest.warns(gt.FitWarning):
        followed = gamma().follow(loop(step, 300), name=step.__name__)
    for one in (fit, followed):
        assert one.status == "not_converged" and one.se.isna().all()
        assert step.__name__ in one.message and "score is not zero" in one.message
        said = float(re.search(r"([\d.]+) standard errors away", one.message)[1])
        assert said == pytest.approx(errors_away(one.coef), rel=0.05)
    # No safeguard and no stopping rule turns it into a success.
    for safeguard in ("halving", None):
        for stop in ("auto", "deviance", "relative", "absolute"):
            options = {"start": START, "safeguard": safeguard, "stop": stop}
            failing(gamma(), "not_converged", method=step, **options)


def test_halving_shortens_a_step_that_is_too_long():
    def bold(model, beta):
        return beta + 0.5 * score(beta)

    fit = gamma().fit(bold, START)
    assert_allclose(fit.trace.path[:8], loop(bold, 7, halving=True), rtol=1e-10)
    assert fit.converged and fit.trace[1].note.startswith("bold, step × ")


def test_damping_says_that_it_replaced_the_step():
    fit = gamma().fit(lambda model, beta: beta - score(beta), START, "damping")
    assert "damped scoring step in place of <lambda>" in fit.message


def test_our_own_steps_can_be_given_and_the_default_start_is_a_regression():
    polio = gt.load("polio")
    ours = gt.glm("cases ~ time", polio, link="identity", method="newton")
    mine = gt.glm("cases ~ time", polio, link="identity", method=gt.newton_step)
    assert_allclose(mine.trace.path, ours.trace.path[: mine.n_iter + 1], rtol=1e-9)
    assert mine.trace[1].event == "regression" and mine.update().trace[-1].note == "newton_step"
    assert ours.model.follow(ours.trace.path).converged


def test_the_step_sees_the_users_own_model_and_coefficients():
    model, seen = gamma(), []

    def step(given, beta):
        seen.append((given, beta.copy()))
        return damped(given, beta)

    fit = model.fit(step, START)
    assert all(given is model for given, _ in seen)
    assert_array_equal([beta for _, beta in seen], fit.trace.path[:-1])


def in_place(model, beta):
    beta += 0.01
    return beta


def rebinds(model, beta):
    model.y = 2 * model.y
    return beta


@pytest.mark.parametrize(
    ("slip", "said"),
    [
        (lambda model, beta: None, "returned None"),
        (lambda model, beta: beta[:, None], r"returned the shape \(2, 1\), not \(2,\)"),
        (lambda model, beta: 1.0, r"returned the shape \(\)"),
        (lambda model, beta: beta * np.nan, "returned NaN.*max_iter=2"),
        (lambda model, beta: np.linalg.lstsq(X, Y, rcond=None), "returned a tuple"),
        (lambda model, beta: beta + 1j, "returned a ndarray that is not a vector of real"),
        (lambda model, beta: pd.Series(beta, ["a", "c"]), "returned labels that do not fit"),
        (in_place, "changed its argument"),
        (rebinds, "replaced model.y"),
        (lambda model, beta: setattr(model, "score", beta), "replaced model.score"),
        (lambda model, beta: setattr(model.link, "h", np.sqrt), "replaced model.link.h"),
        (
            lambda model, beta: setattr(model.family, "fixed_dispersion", True),
            "replaced model.family.fixed_dispersion",
        ),
    ],
)
def test_a_slip_names_the_function_and_the_iteration_and_corrupts_nothing(slip, said):
    model, start, calls = gamma(), START.copy(), []

    def my_step(model, beta):
        calls.append(beta)
        return slip(model, beta) if len(calls) == 3 else damped(model, beta)

    with pytest.raises(gt.InputError, match=f"At iteration 3, my_step {said}"):
        model.fit(my_step, start)
    assert_array_equal(start, START)
    assert_allclose(model.score(START), score(START))
    assert not model.family.fixed_dispersion
    assert_array_equal(model.fit().trace.path, gamma().fit().trace.path)


def test_a_step_cannot_write_into_the_model():
    def writes(model, beta):
        model.X[0, 0] = 5

    def scribbles(model, beta):
        new = damped(model, beta)
        model.rows(new).pull[:] = 0
        model.orthonormal.rows(np.linalg.solve(model.basis, new)).pull[:] = 0
        return new

    with pytest.raises(ValueError, match="read-only"):
        gamma().fit(writes, START)
    assert_array_equal(gamma().fit(scribbles, START).coef, gamma().fit(damped, START).coef)


def test_an_exception_keeps_its_type_and_the_students_own_line():
    def my_step(model, beta):
        return np.linalg.solve(np.zeros((2, 2)), beta)

    with pytest.raises(np.linalg.LinAlgError) as caught:
        gamma().fit(my_step, START)
    text = "".join(traceback.format_exception(caught.value))
    assert "np.zeros((2, 2))" in text and "At iteration 1, my_step raised this" in text


def test_firths_penalty_judges_the_step_by_the_adjusted_score():
    model = gt.GLM(with_intercept(range(6)), [0, 0, 0, 1, 1, 1], "binomial")

    def adjusted(model, beta):
        mu, inverse = model.mean(beta), np.linalg.inv(model.expected_information(beta))
        hat = mu * (1 - mu) * np.diag(model.X @ inverse @ model.X.T)
        return beta + inverse @ model.X.T @ (model.y - mu + hat * (0.5 - mu))

    fit = model.fit(adjusted, [0, 0], penalty="firth")
    assert_allclose(fit.coef, model.fit(penalty="firth").coef, rtol=1e-5)
    assert model.follow(fit.trace.path, penalty="firth").converged
    plain = failing(model, "not_converged", method=gt.irls_step, start=[0, 0], penalty="firth")
    assert "must adjust the score itself" in plain.message
    failing(model, "no_mle", method=gt.irls_step, start=[0, 0], max_iter=10)


def test_an_estimated_shape_is_refused_and_the_remedy_works():
    model = gt.GLM.from_formula("breaks ~ wool", gt.load("yarn"), "negative_binomial")
    for attempt in (lambda: model.fit(gt.irls_step), lambda: model.follow([[3, 0]])):
        with pytest.raises(gt.InputError, match=re.escape("NegativeBinomial(shape=model.fit()")):
            attempt()
    ours = model.fit()
    mine = ours.update(family=NegativeBinomial(shape=ours.shape), method=gt.irls_step)
    assert_allclose(mine.coef, ours.coef, rtol=1e-6)


def test_a_path_may_leave_the_valid_region():
    model = counts("identity")
    with pytest.warns(gt.FitWarning, match="step 1 of your loop left the valid region"):
        assert model.follow([[7, 5], [1, 5]]).status == "not_converged"
    assert model.follow([[7, 5], [1, 5], model.fit().coef]).converged


@pytest.mark.parametrize(
    ("path", "said"),
    [
        ([0.6, 0.3], "one to a row"),
        ([], "one to a row"),
        (damped, r"model.fit\(method=my_step\)"),
        ([[0.6, 0.3], [0.6]], "Row 1 of path"),
        ([[0.6, 0.3], [0.6, np.inf]], r"path\[:1\]"),
    ],
)
def test_what_is_no_path_is_refused(path, said):
    with pytest.raises(gt.InputError, match=said):
        gamma().follow(path)


def test_a_path_goes_by_its_labels_and_is_copied():
    path = pd.DataFrame(loop(damped, 60), columns=["a", "b"])
    assert_array_equal(gamma().follow(path[["b", "a"]]).trace.path, path)
    rows = loop(damped, 60)
    fit = gamma().follow(rows)
    rows[:] = 0
    assert_array_equal(fit.trace.path, path)
    with pytest.warns(gt.FitWarning, match=r"append beta.copy\(\)"):
        gamma().follow([MLE] * 5)


def test_a_function_of_other_arguments_is_told_how_to_be_wrapped():
    with pytest.raises(gt.InputError, match="must take two arguments"):
        gamma().fit(lambda X, y, beta: beta)
    assert gamma().fit(functools.partial(damped), START).trace[1].note == "damped"


def test_a_pickle_opens_without_the_function():
    fit = pickle.loads(pickle.dumps(gamma().fit(lambda model, beta: damped(model, beta), START)))
    assert fit.converged and fit.update(method="auto").converged
    with pytest.raises(gt.InputError, match="was not saved"):
        fit.update()


@pytest.mark.parametrize("name", ["newton", "<b>$x$"])
def test_the_name_stays_text_and_is_never_taken_for_one_of_ours(name):
    with warnings.catch_warnings(action="ignore"):
        fit = gamma().follow(loop(damped, 3), name=name)
    assert fit.trace[1].note == name and "<b>" not in fit.trace._repr_html_()
    assert_allclose(fit.trace[1].information, X.T * M @ X)


def test_a_loop_that_writes_into_its_rows_does_not_change_the_next_answer():
    model = gamma()
    model.rows(START).weight[:] = 0
    assert_allclose(model.expected_information(START), X.T * M @ X)


@pytest.mark.parametrize(
    "step",
    [
        lambda model, beta: beta - 0.1 * model.score(beta),
        lambda model, beta: beta,
        lambda model, beta: beta + 0.05 * (model.score(beta) - 5 * beta),
    ],
    ids=["downhill", "still", "settles"],
)
def test_a_wrong_step_does_not_hide_behind_separation(step):
    model = gt.GLM(with_intercept(range(6)), [0, 0, 0, 1, 1, 1], "binomial")
    fit = failing(model, "not_converged", method=step, start=[0, 0], safeguard=None)
    assert "no maximum likelihood estimate, but the deviance can fall" in fit.message
    slow = failing(model, "no_mle", method=gradient_ascent, start=[0, 0])
    assert f"gradient_ascent ended at a deviance of {slow.deviance:.4f}" in slow.message


def test_a_wrong_end_does_not_hide_behind_a_boundary():
    model = gt.GLM(with_intercept(range(6)), [0, 0, 1, 3, 6, 9], link="identity")
    ends = {"not_converged": [[-5, 1], [1e-5, 40], [1, 2]], "boundary": [[1e-9, 19 / 15]]}
    for status, points in ends.items():
        for end in points:
            with pytest.warns(gt.FitWarning):
                assert model.follow([[1, 1], end]).status == status


def test_a_step_that_never_had_to_move_is_not_said_to_work():
    model = gt.GLM(X, Y, "gaussian")
    assert "does not test it" in model.fit(lambda model, beta: beta + 5).message
    assert "does not test it" not in model.fit(gt.irls_step, [0, 0]).message
