"""On the same responses, the sampling explorer's estimates and verdicts are the package's.

GLMTEACH_REPLICATES sets the number of data sets at each setting of the thorough sweep.
"""

import json
import os
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import glmteach as gt
from glmteach import views
from glmteach.views.replicates import wald_quantile
from glmteach.views.truths import TRUTHS

from ..browser import needs_browser
from .pages import html_of, opened

pytestmark = needs_browser
REPLICATES = int(os.environ.get("GLMTEACH_REPLICATES", 400))
DATA_SETS = """(root, [settings, count]) => {
    const {source} = root.widget.update(settings);
    source.grow(count, () => true);
    return JSON.stringify(source.z.slice(0, count).map((z, k) => ({
        y: source.responses(k), status: source.status[k], covers: source.covers[k],
        slope: source.beta + source.se * z, margin: source.se * source.margin(k), se: source.se,
    })));
}"""


@pytest.fixture(scope="module")
def explorer(page):
    return opened(page, html_of(views.sampling_explorer()))


def data_sets(explorer, count, **settings):
    return pd.DataFrame(json.loads(explorer.root.evaluate(DATA_SETS, [settings, count])))


def compare(explorer, name, n, m, count):
    ours, truth = data_sets(explorer, count, truth=name, n=n, m=m), TRUTHS[name]
    model = truth.model(n, m)
    with warnings.catch_warnings(action="ignore", category=gt.FitWarning):
        many = gt.fit_many(model, list(ours["y"]))
    assert list(ours["status"]) == list(many.status)
    assert_allclose(ours["se"], truth.se(n, m), 1e-9)
    ours, slope, se = ours[many.converged], *(a[many.converged, 1] for a in (many.coef, many.se))
    margin = wald_quantile(model.family.fixed_dispersion, n - 2) * se
    assert_allclose((ours["slope"] - slope) / se, 0, atol=1e-4)
    assert_allclose(ours["margin"], margin, 1e-3)
    assert list(ours["covers"]) == list(np.abs(slope - truth.beta[1]) <= margin)


@pytest.mark.parametrize("name", TRUTHS)
def test_the_smallest_samples(explorer, name):
    compare(explorer, name, 10, 1, 25)


@pytest.mark.thorough
@pytest.mark.parametrize(("n", "m"), [(10, 1), (10, 2), (15, 1), (30, 1), (20, 5), (400, 100)])
@pytest.mark.parametrize("name", TRUTHS)
def test_every_truth(explorer, name, n, m):
    compare(explorer, name, n, m, REPLICATES)
