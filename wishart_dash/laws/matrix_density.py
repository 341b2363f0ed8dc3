"""The density of a sample covariance matrix."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wishart_dash.errors import InputError
from wishart_dash.laws.sampling import covariance_root
from wishart_dash.numerics import checks
from wishart_dash.numerics.hermitian import adjoint, is_hermitian, log_determinant, pack
from wishart_dash.numerics.special import log_multigamma


def log_density(matrices: ArrayLike, sigma: ArrayLike, looks: float) -> Any:
    """ln of the complex Wishart density at matrices (..., d, d), with mean `sigma`.

    It is -inf where a matrix is not positive definite, and NaN where it holds a NaN or an infinity.
    López-Martínez et al. (2005), eq. 5.
    """
    stack, root = checks.matrices(matrices), covariance_root(sigma)
    d = stack.shape[-1]
    if root.shape != (d, d):
        raise InputError(
            f"sigma must be {d}×{d} like the matrices, and positive definite, for a density to exist."
        )
    if not is_hermitian(stack).all():
        raise InputError(checks.NOT_HERMITIAN)
    looks, inverse = checks.law_looks(looks, d), np.linalg.inv(root)
    constant = looks * (d * math.log(looks) - 2 * np.linalg.slogdet(root)[1]) - log_multigamma(looks, d)
    with np.errstate(invalid="ignore"):
        result = (
            constant
            + (looks - d) * log_determinant(stack)
            - looks * pack(stack) @ pack(adjoint(inverse) @ inverse)
        )
    return np.where(np.isnan(result) & np.isfinite(stack).all(axis=(-2, -1)), -np.inf, result)[()]
