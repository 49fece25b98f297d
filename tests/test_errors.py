"""An error names its cause and the choices. A near name is suggested only when it is near."""

import pytest
from scipy import optimize

import glmteach as gt
from glmteach.errors import unknown

NAMES = """binomial quasibinomial poisson gamma logit probit halving age sex male exposed temp1 x
log_dose (Intercept) 10 2020 35-44 inverse_gaussian weight"""
FAR = """negative_binomial negbinomial multinomial betabinomial tweedie tobit female unexposed temp2
y z 100 -10 2021 35-45 inverse_gamma time dose"""


@pytest.mark.parametrize(
    ("typed", "meant"),
    {
        "poison": "poisson",
        "Binomal": "binomial",
        "gama": "gamma",
        "logistic": "logit",
        "half": "halving",
        "aeg": "age",
        "Age ": "age",
        "X": "x",
        "log.dose": "log_dose",
        "intercept": "(Intercept)",
        "temp": "temp1",
        "wieght": "weight",
        "ag": "age",
    }.items(),
)
def test_a_slip_is_mended(typed, meant):
    assert f"Did you mean {meant!r}?" in str(unknown("name", typed, NAMES.split()))


@pytest.mark.parametrize("typed", FAR.split())
def test_another_word_or_number_is_no_slip(typed):
    assert "Did you mean" not in str(unknown("name", typed, NAMES.split()))


FIT = gt.glm("cases ~ time", gt.load("polio"))


@pytest.mark.parametrize(
    ("call", "choice"),
    [
        (lambda: gt.glm("cases ~ time", gt.load("polio"), maxit=5), "max_iter"),
        (lambda: gt.GLM(FIT.model.X, FIT.model.y, weight=1), "weights"),
        (lambda: FIT.model.fit(control=1), "tol"),
        (lambda: FIT.update(familly="gamma"), "family"),
        (lambda: FIT.predict(newdata={"time": [1]}), "new"),
        (lambda: FIT.conf_int(alpha=0.1), "level"),
        (lambda: FIT.residuals(type="pearson"), "kind"),
        (lambda: FIT.plot(x="time"), "against"),
        (lambda: gt.anova(FIT, tests="F"), "test"),
        (lambda: gt.drop1(FIT, scope="time"), "test"),
        (lambda: gt.simulate(FIT, nsim=5), "n_sim"),
    ],
)
def test_an_unknown_argument_is_answered_with_the_choices(call, choice):
    with pytest.raises(gt.InputError, match=f"Unknown argument .*'{choice}'"):
        call()


def test_a_failed_search_for_separation_is_not_taken_for_no_separation(monkeypatch):
    failure = optimize.OptimizeResult(status=4, x=None, success=False)
    monkeypatch.setattr(optimize, "linprog", lambda *arguments, **options: failure)
    with pytest.raises(gt.InputError, match="not known whether a maximum likelihood estimate"):
        gt.glm("y ~ x", {"x": [1, 2, 3, 4], "y": [0, 0, 1, 1]}, "binomial")
