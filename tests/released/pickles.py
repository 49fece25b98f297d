"""The fits that a release pickled, and what a user can ask of one."""

import numpy as np

import glmteach as gt

# The arguments of `glm`, with the table's name. Between them they fill every part of a formula.
FITS = {
    "ordinary": (
        "cbind(killed, exposed - killed) ~ poly(log_dose, 2)",
        "beetles",
        "binomial",
        None,
    ),
    "firth": ("HG ~ NV + scale(PI) + EH", "endometrial", "binomial", "firth"),
    "negative_binomial": ("breaks ~ wool + tension", "yarn", "negative_binomial", None),
}


def made(name):
    formula, table, family, penalty = FITS[name]
    return gt.glm(formula, gt.load(table), family, penalty=penalty)


def answers(name, fit):
    """Numbers from every part of a fit. Asking for them also fills its caches."""
    found = {
        "coef": fit.coef,
        "se": fit.se,
        "numbers": [fit.deviance, fit.null_deviance, fit.aic, fit.loglik, fit.shape or 0],
        "path": fit.trace.path,
        "score": fit.trace[1].score,
        "information": fit.trace[1].information,
        "leverage": fit.leverage,
        "residuals": fit.residuals("quantile", seed=0),
        "predict": fit.predict(gt.load(FITS[name][1]).head(3)),
        "profile": fit.conf_int(method="profile"),
        "anova": gt.anova(fit)[["deviance", "p_value"]],
        "update": fit.update(". ~ 1").coef,
        "refit": fit.model.fit("fisher", penalty=fit.penalty).coef,
        "simulate": gt.simulate(fit, n_sim=3, seed=0).responses(),
    }
    return {key: np.asarray(value, dtype=float).tolist() for key, value in found.items()}
