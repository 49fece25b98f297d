"""Where lesson 10 says that the normal approximation stops."""

import numpy as np
import pytest

import glmteach as gt

from ...common import SEASONAL, with_intercept


@pytest.mark.filterwarnings("ignore::glmteach.errors.FitWarning")
def test_ten_counts_that_are_mostly_zero_do_as_badly_as_ten_binary_outcomes():
    model = gt.GLM(with_intercept(np.linspace(0, 1, 10)), np.ones(10), "poisson")
    sim = gt.simulate(model, [-2, 1], 2000, seed=2)
    assert np.mean(sim.responses() == 0) > 0.5
    assert sim.n_failed > 0.04 * len(sim) and sim.coverage()["coverage"].iloc[1] > 0.98


def test_more_months_cannot_make_the_polio_information_grow_without_limit():
    fit = gt.glm(f"cases ~ time + {SEASONAL}", gt.load("polio"))

    def information(months):
        t = np.arange(1, months + 1)
        waves = [wave(2 * np.pi * t / period) for period in (12, 6) for wave in (np.cos, np.sin)]
        return gt.GLM(with_intercept(t, *waves), np.ones(months)).expected_information(fit.coef)

    assert information(168) == pytest.approx(fit.model.expected_information(fit.coef))
    assert np.diag(information(20_000)) == pytest.approx(np.diag(information(5_000)), rel=1e-4)
