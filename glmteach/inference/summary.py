"""The summary of a fit, in the order and with the headings of R's summary.glm."""

import textwrap

import numpy as np

from ..cures.negative_binomial import grouping
from ..errors import counted, in_rows, quoted
from ..numerics.printing import Table, escaped, number, p_value, printable
from .estimate import Estimate


class Summary:
    """Prints as text, and shows as a table in a notebook. Any problem comes first."""

    def __init__(self, fit: Estimate) -> None:
        self.problem = "" if fit.converged else f"PROBLEM ({fit.status}). {fit.message}"
        self.head = _head(fit)
        self.table = _coefficients(fit)
        self.foot = _foot(fit)

    def __repr__(self) -> str:
        def lines(sentences: list[str]) -> str:
            return "\n".join(
                textwrap.fill(printable(s), 88, break_on_hyphens=False) for s in sentences
            )

        parts = [lines([self.problem]), lines(self.head), self.table.text(), lines(self.foot)]
        return "\n\n".join(part for part in parts if part)

    def _repr_html_(self) -> str:
        def lines(sentences: list[str]) -> str:
            return f"<p>{'<br>'.join(map(escaped, sentences))}</p>"

        style = "border-left:4px solid #D55E00;padding-left:0.6em"
        problem = f'<p style="{style}"><b>{escaped(self.problem)}</b></p>' if self.problem else ""
        parts = [problem, lines(self.head), self.table.html(), lines(self.foot)]
        return '<div class="mathjax_ignore tex2jax_ignore">' + "\n".join(parts) + "</div>"


def _head(fit: Estimate) -> list[str]:
    model = fit.model
    formula = [f"Formula: {model.formula.text}"] if model.formula else []
    penalty = ["Penalty: Firth's, ½ log det I"] if fit.penalty else []
    family = f"Family: {model.family.name}, link: {model.link.name}, rows: {len(model.y)}"
    if model.formula and model.formula.success is not None:
        formula.append(f"Success: {model.formula.response_name} is '{model.formula.success}'")
    return [*formula, family, *penalty]


def _coefficients(fit: Estimate) -> Table:
    estimates = [number(value, 6) for value in fit.coef]
    if not fit.converged:
        return Table(["", "Last iterate"], list(zip(fit.model.names, estimates, strict=True)))
    errors = [number(value, 6) for value in fit.se]
    sizes = np.abs(np.concatenate([fit.coef, fit.se]))
    if fit.se.min() >= 1e-4 and sizes.max() < 1e7:  # then decimal points can stand in line
        decimals = max(3 - int(np.floor(np.log10(fit.se.min()))), 1)
        estimates, errors = (
            [f"{v:z.{decimals}f}" for v in values] for values in (fit.coef, fit.se)
        )
    ratios = [f"{v:z.3f}" if abs(v) < 1e6 else number(v, 4) for v in fit.statistic]
    z = "z" if fit.model.family.fixed_dispersion else "t"
    cells = zip(fit.model.names, estimates, errors, ratios, map(p_value, fit.p_value), strict=True)
    return Table(["", "Estimate", "Std. Error", f"{z} value", f"Pr(>|{z}|)"], list(cells))


def _shape(fit: Estimate, shape: float) -> str:
    if not fit.model.family.estimates_shape:
        return f"Shape: taken to be {shape:.6g}"
    line = f"Shape: {number(shape)}, with standard error {number(fit.shape_se or np.nan, 4)}"
    if (fit.model.weights == 1).all():
        return line
    copies = (grouping(fit.model)[1] == 1).all()
    return f"{line}. A row of weight m is {'m copies of one count' if copies else 'a mean of m'}."


def _foot(fit: Estimate) -> list[str]:
    model = fit.model
    known = model.family.fixed_dispersion
    null, residual = number(fit.null_deviance), number(fit.deviance)
    df_null = len(model.y) - 1 if model.has_intercept else len(model.y)
    lines = [
        "Dispersion: " + ("taken to be 1" if known else f"{number(fit.dispersion, 7)} (Pearson)"),
        f"Null deviance: {null} on {df_null} degrees of freedom",
        f"Residual deviance: {residual} on {fit.df_resid} degrees of freedom",
        f"AIC: {'none, as there is no likelihood' if np.isnan(fit.aic) else number(fit.aic)}",
        fit.message,
    ]
    if fit.penalty:
        lines[3] = f"Penalised log-likelihood: {number(fit.penalised_loglik)} (AIC does not apply)"
    if fit.shape is not None:
        lines[0] = _shape(fit, fit.shape)
    if fit.exact:
        lines[0] = "Dispersion: 0 apart from rounding. The fit is exact, so there are no tests."
    if not fit.converged:
        lines = [f"Deviance at iteration {fit.n_iter}: {number(fit.deviance)}"]
    elif np.isnan(fit.dispersion):
        lines[0] = "Dispersion: cannot be estimated, as there are as many coefficients as rows"
    if model.formula and (count := len(model.formula.dropped)):
        where = in_rows(model.formula.dropped)
        lines.append(f"{counted(count, 'row')} dropped for missing values: {where}.")
    if count := len(model.present) - len(model.y):
        lines.append(f"{counted(count, 'row')} of weight zero left out.")
    if model.formula and model.formula.left_out:
        lines.append(f"{counted(model.formula.left_out, 'row')} not in the subset.")
    if model.aliasing:
        names = quoted(model.aliasing.dropped, limit=len(model.aliasing.names))
        lines.append(f"Not estimated, as zero or a combination of earlier columns: {names}.")
    return lines
