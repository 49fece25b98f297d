"""Each rearranged formula behind the reading path equals the textbook's."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import glmteach as gt
from glmteach.evaluation import variants
from glmteach.families import FAMILIES
from glmteach.links import LINKS
from glmteach.numerics import algebra, tails
from glmteach.numerics.arrays import lazy
from glmteach.rows import Rows
from glmteach.simulation.batch import invert

from ..common import counts, with_intercept

QUANTITIES = [name for name, one in vars(Rows).items() if isinstance(one, lazy)]
TAILS = [name for name in vars(tails.General) if name[0] != "_"]
MEANS = np.linspace(0.03, 0.97, 12)


@pytest.mark.parametrize("link", LINKS.values(), ids=str)
@pytest.mark.parametrize(
    ("name", "grouped"),
    [(name, False) for name in FAMILIES] + [("poisson", True), ("binomial", True)],
)
def test_a_variant_of_the_rows(name, link, grouped):
    family, rng = FAMILIES[name], np.random.default_rng(0)
    y, offset = rng.integers(0, 5, (3, 12)) / 4, rng.normal(size=12)
    y[~family.in_support(y)] = 0.1
    given = family, link, y, rng.integers(1, 9, 12) if grouped else np.ones(12), offset
    textbook = Rows(*given, link.g(MEANS) + 0 * y)
    kind = variants.variant_for(family, link) or variants.UngroupedRows
    variant = kind(variants.FixedParts(*given), textbook.eta)
    assert len(QUANTITIES) > 10
    for quantity in QUANTITIES:
        expected = getattr(textbook, quantity)
        assert_allclose(getattr(variant, quantity), expected, 1e-11, 1e-11, err_msg=quantity)


@pytest.mark.parametrize("form", TAILS)
@pytest.mark.parametrize("link", LINKS.values(), ids=str)
def test_a_tail_form(link, form):
    eta = link.g(MEANS)
    assert_allclose(getattr(link, form)(eta), getattr(tails.General(link), form)(eta), 1e-12)


EXACT = {
    "log": (mpmath.exp, [-700, -40, -1e-12]),
    "logit": (lambda eta: 1 / (1 + mpmath.exp(-eta)), [-200, -40, 40, 200]),
    "probit": (mpmath.ncdf, [-30, -9, 9, 30]),
    "cauchit": (lambda eta: 0.5 + mpmath.atan(eta) / mpmath.pi, [-1e12, 1e3]),
    "cloglog": (lambda eta: 1 - mpmath.exp(-mpmath.exp(eta)), [-200, -41, 4, 6]),
}


@pytest.mark.parametrize("name", EXACT)
def test_far_in_a_tail_the_forms_equal_their_definitions_in_400_digits(name):
    h, etas = EXACT[name]
    with mpmath.workdps(400):
        for eta in etas:
            mu, slope, second = mpmath.diffs(h, mpmath.mpf(eta), 2)
            exact = [
                mpmath.log(mu),
                mpmath.log(1 - mu),
                slope / mu,
                slope / (1 - mu),
                second / slope,
            ]
            with np.errstate(all="ignore"):
                ours = [getattr(LINKS[name], form)(np.array([eta], float))[0] for form in TAILS]
            assert_allclose(ours, list(map(float, exact)), 1e-11, 1e-300)


def test_the_linear_algebra():
    rng, n = np.random.default_rng(0), 2 * algebra.ROWS_AT_A_TIME + 7
    X, w, z = rng.normal(size=(n, 3)), rng.uniform(0.1, 2, n), rng.normal(size=n)
    matrix, basis = X.T @ (w[:, None] * X), rng.normal(size=(3, 3))
    for layout in (X, np.asfortranarray(X)):
        assert_allclose(algebra.gram(layout, w), matrix)
        assert_allclose(algebra.gram(layout, -w, basis), -basis.T @ matrix @ basis)
    inverse, root = np.linalg.inv(matrix), algebra.whitener(X, w)
    assert_allclose(algebra.weighted_least_squares(X, z, w), inverse @ X.T @ (w * z))
    assert_allclose(root @ root.T, inverse)
    assert_allclose(invert(matrix[None])[0], inverse)


def test_the_cache_notices_a_beta_that_was_changed_in_place():
    model, beta = counts(), np.array([1.0, 0.5])
    model.working_response(beta)[:] = model.mean(beta)[:] = 0
    assert model.working_response(beta).all()
    beta[0] = 2
    assert_allclose(model.mean(beta), np.exp(model.X @ beta))


def test_ordinary_fits_run_the_textbook_formulas_and_extreme_means_do_not():
    polio = gt.glm("cases ~ time", gt.load("polio"))
    beetles = gt.glm("cbind(killed, exposed - killed) ~ log_dose", gt.load("beetles"), "binomial")
    assert {type(it.rows) for it in [*polio.trace, *beetles.trace[1:]]} == {Rows}
    assert type(beetles.model.rows([-600, 340])) is variants.ProportionRows


def test_a_subclass_with_formulas_of_its_own_is_not_given_its_parents_variants():
    class Doubled(gt.families.Poisson):
        def variance(self, mu):
            return 2 * mu

        def variance_prime(self, mu):
            return 2 + 0 * mu

        def unit_deviance(self, y, mu):
            return super().unit_deviance(y, mu) / 2

    class Steep(gt.links.Logit):
        def g(self, mu):
            return super().g(mu) / 2

        def h(self, eta):
            return super().h(2 * eta)

        def h_prime(self, eta):
            return 2 * self.h(eta) * self.h(-eta)

        def h_double_prime(self, eta):
            return 2 * super().h_double_prime(eta)

    X, y, beta = with_intercept([0, 1, 2, 3]), [0, 1, 0, 1], np.array([-8.0, 3])
    assert_allclose(2 * gt.GLM(X, y, Doubled).score(beta), gt.GLM(X, y).score(beta))
    steep, logit = (gt.GLM(X, y, "binomial", link) for link in (Steep, "logit"))
    assert_allclose(steep.score(beta / 2), 2 * logit.score(beta))


def test_a_link_written_with_the_names_of_0_1_0_is_still_heard():
    class Logistic(gt.links.Symmetric):
        g, h, h_prime = (getattr(gt.links.Logit, name) for name in ("g", "h", "h_prime"))

        def bend(self, eta):
            return -np.tanh(eta / 2)

    X, y = with_intercept([0, 1, 2, 3]), [0, 1, 0, 1]
    ours, theirs = (gt.GLM(X, y, "binomial", link) for link in ("logit", Logistic))
    for beta in ([0, 0.1], [-8, 3]):
        assert_allclose(theirs.observed_information(beta), ours.observed_information(beta))


def test_a_fit_forms_xtwx_once_for_the_basis_once_a_step_and_once_at_the_estimate(monkeypatch):
    formed, real = [], algebra._gram_of_block
    monkeypatch.setattr(algebra, "_gram_of_block", lambda *a: formed.append(a) or real(*a))
    fit = gt.glm("cases ~ time", gt.load("polio"))
    assert fit.se.notna().all() and len(formed) == fit.n_iter + 2


def test_the_logits_two_informations_are_equal_however_far_out():
    model = gt.GLM([[1, 0], [1, 1]], [0.3, 0.6], "binomial", weights=[10, 10])
    for beta in ([-45, 0], [-45, 104], [300, 1]):
        observed, expected = model.observed_information(beta), model.expected_information(beta)
        assert_allclose(observed, expected, rtol=1e-12)
