"""The binned residuals, against a direct computation."""

import numpy as np
import pytest

import glmteach as gt


def test_the_binner_divides_each_groups_residual_by_its_standard_error():
    wells = gt.load("wells").sort_values("arsenic", kind="stable")
    mu = gt.glm("switched ~ distance + arsenic + education", wells, "binomial").fitted[:302]
    z = (wells["switched"][:302] - mu).sum() / np.sqrt((mu * (1 - mu)).sum())
    view = gt.views.residual_binner().view(groups=10)
    *_, residuals, far = view.panels[1].marks
    assert [residuals.x[0], residuals.y[0]] == pytest.approx([wells["arsenic"][:302].mean(), z])
    assert list(far.y) == pytest.approx([z]) and z < -4
    assert view.caption.table.rows[0][:3] == ["3910.4", "10", "1"]
    assert f"{wells['switched'][:302].mean():.0%} switched there" in view.caption.text
    assert (
        "misfits" not in gt.views.residual_binner().view(term="log(arsenic)", groups=3).caption.text
    )
