"""Joint maximum-likelihood fits of Σ, looks and texture."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from numpy.typing import ArrayLike

from wishart_dash.errors import InputError
from wishart_dash.inference.em import Solution, solve_textured, solve_wishart
from wishart_dash.inference.sample import Sample
from wishart_dash.laws.base import Law
from wishart_dash.laws.product import trace_law
from wishart_dash.laws.textures import FAMILY_LABELS, TEXTURES, GammaTexture, InverseGammaTexture, Texture
from wishart_dash.numerics import checks
from wishart_dash.numerics.arrays import ComplexArray

# Fits stop this close to the maximum of the log-likelihood.
TOLERANCE = 1e-5


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted family. The texture has mean 1, so `sigma` is the model's mean matrix.

    Where the maximum lies on the family's boundary, `limit` names the smaller family that it reaches and
    `texture` is that family's (None for Wishart).
    """

    family: str
    sigma: ComplexArray
    looks: float
    texture: Texture | None
    log_likelihood: float
    converged: bool
    pixels: int
    limit: str | None
    aic: float
    bic: float
    notes: tuple[str, ...]


def fit(matrices: ArrayLike, family: str = "g0", *, looks: float | None = None) -> Fit:
    """Fit "wishart", "k", "g0" or "g" to Hermitian matrices (..., d, d) by maximum likelihood.

    Give `looks` to hold them fixed. Pixels with no data, or not positive definite, are left out and counted
    in `notes`. Bouhlel and Méric, section III.
    """
    family = check_family(family)
    sample = Sample.of(matrices)
    result = fit_families(sample, [family], looks)[family]
    return replace(result, notes=sample.notes + result.notes)


def check_family(family: str) -> str:
    if not isinstance(family, str) or family.lower() not in FAMILY_LABELS:
        raise InputError(f"There is no family {family!r}. Choose from {', '.join(FAMILY_LABELS)}.")
    return family.lower()


def fit_families(
    sample: Sample, families: Iterable[str], looks: float | None = None, tolerance: float = TOLERANCE
) -> dict[str, Fit]:
    """Fit each family. One that gains nothing over a family that it contains returns that limit."""
    looks = None if looks is None else checks.law_looks(looks, sample.dimension)
    solutions = {"wishart": solve_wishart(sample, looks)}
    _check_speckle(solutions["wishart"], looks)

    def solve(name: str) -> Solution:
        if name not in solutions:
            nested = [solve(inner) for inner in ("wishart", *TEXTURES[name].contains)]
            best = max(nested, key=lambda solution: solution.log_likelihood)
            own = solve_textured(sample, TEXTURES[name], looks, tolerance)
            if sample.dimension > 1:
                _check_speckle(own, looks)
            solutions[name] = own if own.log_likelihood > best.log_likelihood + 10 * tolerance else best
        return solutions[name]

    return {name: _describe(name, solve(name), sample, looks is None) for name in families}


def fitted_trace_law(result: Fit) -> Law:
    """The law of tr(Σ⁻¹C) under a fit."""
    return trace_law(len(result.sigma), result.looks, result.texture)


def _check_speckle(solution: Solution, fixed_looks: float | None) -> None:
    if fixed_looks is None and solution.looks > 0.999 * checks.MAX_LOOKS:
        raise InputError(
            "The matrices are all equal or proportional, or nearly so: there is no speckle to fit "
            f"(over {checks.MAX_LOOKS:,.0f} looks). Choose a region that is not constant."
        )


def _describe(family: str, solution: Solution, sample: Sample, free_looks: bool) -> Fit:
    looks, texture = solution.looks, solution.texture
    reached = texture.family if texture else "wishart"
    notes = []
    if reached != family:
        notes.append(f"{FAMILY_LABELS[family]} peaks on its boundary, where it is {FAMILY_LABELS[reached]}.")
    if sample.dimension == 1 and free_looks and isinstance(texture, GammaTexture):
        looks, alpha = sorted([looks, texture.alpha])
        texture = GammaTexture(alpha)
        notes.append(
            f"With one channel, K cannot tell looks from α: {alpha:.3g} looks with α = {looks:.3g} fits "
            "exactly as well. Fix the looks to choose."
        )
    elif free_looks and looks > 0.1 * checks.MAX_LOOKS and texture:
        notes.append("The texture alone explains this sample, so the looks are unbounded. Fix the looks.")
    if isinstance(texture, InverseGammaTexture) and texture.lam <= texture.least_sharpness * (1 + 1e-9):
        notes.append(
            "G0 stops at its lowest λ: the tail is too heavy for a finite mean, as in a mixed region."
        )
    if not solution.converged:
        notes.append(f"The {FAMILY_LABELS[family]} fit did not converge; its values are the best found.")
    count = sample.dimension**2 + free_looks + (len(TEXTURES[family].shapes) if family in TEXTURES else 0)
    deviance = -2 * solution.log_likelihood
    return Fit(
        family=family,
        sigma=solution.sigma,
        looks=float(looks),
        texture=texture,
        log_likelihood=float(solution.log_likelihood),
        converged=solution.converged,
        pixels=sample.size,
        limit=None if reached == family else reached,
        aic=float(deviance + 2 * count),
        bic=float(deviance + math.log(sample.size) * count),
        notes=tuple(notes),
    )
