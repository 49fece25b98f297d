"""Bad input is refused with its cause, and good input is taken in any usual form."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

import glmteach as gt

from .. import oracle
from ..common import ROOT, counts, with_intercept

X, y = with_intercept([1.0, 2, 3, 4]), np.array([1.0, 0, 4, 6])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"y": [1, np.nan, 2, np.inf]},
            r"y is NaN or infinite in rows 1 and 3 \(nan, inf\)\. Correct",
        ),
        ({"y": [1, None, 2, 3]}, "y is NaN or infinite in row 1"),
        ({"y": np.ma.array(y, mask=[0, 0, 1, 0])}, "row 2"),
        (
            {"y": pd.Series([1, -2, 3, 4], list("abcd"))},
            "impossible for the poisson family in row b",
        ),
        ({"family": "gamma"}, r"row 1 \(0\). It must be above 0"),
        ({"family": "quasibinomial"}, "rows 2 and 3 .* trials as weights"),
        ({"y": y[:3]}, "y has length 3, but must have length 4"),
        ({"y": y.reshape(2, 2)}, r"y has shape \(2, 2\)"),
        ({"y": list("abcd")}, "y must be an array of real numbers"),
        ({"y": y + 1j}, "real numbers"),
        ({"X": with_intercept([1, 2, np.inf, 4])}, "column 'x1' of X is NaN or infinite in row 2"),
        ({"X": X[:0], "y": []}, "no rows"),
        ({"X": X[:, :0]}, "no columns"),
        ({"X": [[1, 2], [1]]}, "X must be an array"),
        ({"weights": [1, -1, 1, 1]}, "weights is negative in row 1"),
        ({"weights": [1, np.nan, 1, 1]}, "weights is NaN"),
        ({"weights": [0, 0, 0, 0]}, "no rows are left"),
        ({"weights": [1, 1]}, "weights has length 2"),
        ({"offset": [0, -np.inf, 0, 0]}, "offset is NaN or infinite in row 1"),
        ({"family": "poison"}, "Did you mean 'poisson'"),
        ({"link": "logistic"}, "Did you mean 'logit'"),
        ({"family": 3}, "family must be a name"),
        ({"names": ["a"]}, "names has length 1"),
        ({"names": ["a", "a"]}, "repeat 'a'"),
        ({"X": pd.DataFrame(X), "y": pd.Series(y)[::-1]}, "in another order"),
    ],
)
def test_a_bad_model(changes, message):
    with pytest.raises(gt.InputError, match=message):
        gt.GLM(**{"X": X, "y": y, **changes})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": [1, 5]}, "start is outside the valid region.* rows 0 and 1"),
        ({"start": [1]}, "start has length 1"),
        ({"start": [np.nan, 1]}, "start holds NaN"),
        ({"start": "men"}, "Did you mean 'mean'"),
        ({"method": "newtn"}, "Did you mean 'newton'"),
        ({"safeguard": "half"}, "Did you mean 'halving'"),
        ({"stop": []}, "Unknown stop"),
        ({"tol": 0}, "tol must be"),
        ({"max_iter": 2.5}, "max_iter must be a whole number"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(gt.InputError, match=message):
        counts("identity").fit(**options)


def test_outside_the_valid_region_there_is_no_likelihood_and_no_score():
    model = counts("identity")
    assert (model.loglik([1, 5]), model.deviance([1, 5])) == (-np.inf, np.inf)
    with pytest.raises(gt.InputError, match="outside the valid region"):
        gt.newton_step(model, [1, 5])
    with pytest.raises(gt.InputError, match="start='mean'"):
        gt.GLM(X, y, "gaussian", "log").fit("irls")
    with pytest.raises(gt.InputError, match="Add an intercept"):
        gt.GLM([-1, 1, 2], [1, 2, 3], "poisson", "identity").fit()


@pytest.mark.parametrize(("family", "scale"), [("poisson", 4), ("binomial", 7)])
def test_non_integer_counts_are_fitted_with_a_warning_at_the_users_line(family, scale):
    with pytest.warns(gt.FitWarning, match="non-integer in rows 0.*likelihood and AIC") as caught:
        fit = gt.GLM(X, y / scale, family).fit()
    assert [warning.filename for warning in caught] == [__file__]
    assert np.isnan(fit.aic)
    assert_allclose(fit.coef, gt.GLM(X, y / scale, f"quasi{family}").fit().coef)


def test_inputs_are_neither_changed_nor_watched():
    arrays = [X.copy(), y.copy(), np.array([1.0, 2, 0, 1]), np.zeros(4), np.array([0.5, 0.1])]
    copies = [array.copy() for array in arrays]
    model = gt.GLM(*arrays[:2], weights=arrays[2], offset=arrays[3])
    coef = model.fit(start=arrays[4]).coef
    for array, copy in zip(arrays, copies, strict=True):
        assert_array_equal(array, copy)
        array += 1
    assert_allclose(model.fit().coef, coef, rtol=1e-6)


def test_a_beta_changed_in_place_is_evaluated_again():
    model, beta = counts(), np.array([1.0, 0.0])
    before = model.deviance(beta)
    beta += 0.5
    assert model.deviance(beta) == counts().deviance([1.5, 0.5]) != before


class LogLog(gt.Link):
    def g(self, mu):
        return -np.log(-np.log(mu))

    def h(self, eta):
        return np.exp(-np.exp(-eta))

    def h_prime(self, eta):
        return np.exp(-eta) * self.h(eta)

    def h_double_prime(self, eta):
        return (np.exp(-eta) - 1) * self.h_prime(eta)


class Geometric(gt.Family):
    default_link, mean_range, fixed_dispersion = "log", (0, np.inf), True

    def variance(self, mu):
        return mu + mu**2

    def variance_prime(self, mu):
        return 1 + 2 * mu

    def unit_deviance(self, y, mu):
        return 2 * (special.xlogy(y, y / mu) - (y + 1) * np.log((y + 1) / (mu + 1)))


def test_a_link_of_ones_own():
    beetles = gt.load("beetles")
    own = gt.glm("cbind(killed, exposed - killed) ~ log_dose", beetles, "binomial", LogLog())
    mirror = gt.glm("cbind(exposed - killed, killed) ~ log_dose", beetles, "binomial", "cloglog")
    assert_allclose(own.coef, -mirror.coef)
    assert_allclose(own.cov("observed"), mirror.cov("observed"))
    assert "link: LogLog" in str(own.summary())


def test_a_family_of_ones_own():
    fit = gt.glm("cases ~ time", gt.load("polio"), Geometric)
    X, y = fit.model.X, fit.model.y

    def loglik(move):
        mu = np.exp(X @ (fit.coef + move * fit.se))
        return np.sum(y * np.log(mu) - (y + 1) * np.log1p(mu))

    assert_allclose(oracle.gradient(loglik, np.zeros(2)), 0, atol=1e-3)
    assert np.isnan(fit.aic)


@pytest.mark.parametrize("method", ["h", "h_prime", "h_double_prime"])
def test_a_slip_in_ones_own_link_is_caught(method):
    slip = type("Slip", (LogLog,), {method: lambda self, eta: 0.9 * getattr(LogLog(), method)(eta)})
    with pytest.raises(gt.InputError, match=f"^{method} of the Slip link"):
        gt.GLM(X, y > 0, "binomial", slip())


def test_every_table_loads_and_every_column_is_described():
    described = (ROOT / "data" / "README.md").read_text(encoding="utf-8")
    names = [path.stem for path in (ROOT / "data").glob("*.csv")]
    assert len(names) == 12
    for name in names:
        table = gt.load(name)
        section = described.split(f"## {name} ({len(table)} rows)")[1].split("##")[0]
        assert [column for column in table if f"`{column}`" not in section] == []
    with pytest.raises(gt.InputError, match="Did you mean 'polio'"):
        gt.load("pollio")


def test_heavy_libraries_load_only_when_used():
    code = (
        "import sys, glmteach as gt\n"
        "assert not {'pandas', 'scipy'} & set(sys.modules)\n"
        "str(gt.glm('y ~ x', gt.load('counts')).summary()); gt.simulate\n"
        "assert not {'matplotlib', 'ipywidgets', 'sympy'} & set(sys.modules)\n"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
