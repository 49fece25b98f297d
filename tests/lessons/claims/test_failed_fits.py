"""What lesson 12 says that a trace can and cannot show."""

import numpy as np
import pytest

import glmteach as gt

from ...common import with_intercept

pytestmark = pytest.mark.filterwarnings("ignore::glmteach.errors.FitWarning")


def cancer(link, **options):
    return gt.glm("HG ~ NV + PI + EH", gt.load("endometrial"), "binomial", link, **options)


def test_almost_separated_data_take_equal_steps_and_then_converge():
    X = with_intercept([1, 2, 3, 4, 5 + 1e-7, 5, 6, 7, 8, 9])
    fit = gt.GLM(X, np.repeat([0, 1], 5), "binomial").fit()
    steps = np.diff(fit.trace.path[1:, 1])
    assert fit.converged and np.sum(np.abs(steps - 1) < 0.02) >= 8


def test_separated_data_give_shrinking_steps_with_the_probit_link():
    fit = cancer("probit", stop="deviance")
    steps = np.diff(fit.trace.path[4:, 1])
    assert fit.status == "no_mle" and len(steps) > 8 and (np.diff(steps) < 0).all()


def test_a_safeguard_has_nothing_to_do_with_the_cancer_data():
    plain = cancer("logit", stop="deviance", safeguard=None).trace
    assert (np.diff([iterate.deviance for iterate in plain][1:]) < 0).all()
    for safeguard in ("halving", "damping"):
        guarded = cancer("logit", stop="deviance", safeguard=safeguard).trace
        assert guarded.path[1:] == pytest.approx(plain.path[1:])
