"""The hypergeometric function ₀F₁ of a number and of a Hermitian matrix, in logarithms."""

import math

import numpy as np
from scipy import special

from wishart_dash.numerics.arrays import FloatArray

# Debye's polynomials u_k(p)/p^k in p², highest power first.
_DEBYE = (
    np.array([-5, 3]) / 24,
    np.array([385, -462, 81]) / 1152,
    np.array([-425425, 765765, -369603, 30375]) / 414720,
    np.array([185910725, -446185740, 349922430, -94121676, 4465125]) / 39813120,
)


def log_0f1(b: float, x: FloatArray) -> FloatArray:
    """ln ₀F₁(b; x) for x ≥ 0, from Bessel's I. SciPy's own overflows from about 200 looks."""
    order = b - 1
    if order >= 100:
        root = np.sqrt(1 + 4 * x / order**2)
        excess = 4 * x / order**2 / (1 + root)
        series = [
            sum(np.polyval(u, p**2) * (p / order) ** k for k, u in enumerate(_DEBYE, 1))
            for p in (1 / root, 1.0)
        ]
        return (
            order * (excess - np.log1p(excess / 2))
            - np.log(root) / 2
            + np.log1p(series[0])
            - np.log1p(series[1])
        )
    z = 2 * np.sqrt(np.maximum(x, 1))
    bessel = math.lgamma(b) - order * np.log(z / 2) + np.log(special.ive(order, z)) + z
    return np.where(x < 1, np.log(special.hyp0f1(b, np.minimum(x, 1))), bessel)


def log_matrix_0f1(b: float, eigenvalues: FloatArray) -> FloatArray:
    """ln ₀F₁(b; X) from the eigenvalues (n, d) of X, which may be equal or zero.

    It is det[x_i^k ₀F₁(a + k; x_i)] / det[x_i^k], with a = b - d + 1 and k < d. Divided differences turn that
    ratio into one determinant. They are the first row of the same functions of a bidiagonal matrix, where
    the ratios of ₀F₁ follow from their continued fraction. Only close eigenvalues are differenced: a wide gap
    would repeat the smaller ones' columns, and cost digits.
    """
    x, d = np.sort(eigenvalues, axis=1), eigenvalues.shape[1]
    a, steps = b - d + 1, np.arange(d)
    scalars = log_0f1(a, x).sum(axis=1)
    if d == 1:
        return scalars
    scales, identity = x + 1 + a * a / 4, np.eye(d)
    starts = np.column_stack([np.ones(len(x), bool), scales[:, 1:] > 4 * scales[:, :-1]])
    bidiagonal = x[:, :, None] * identity
    bidiagonal[:, steps[:-1], steps[1:]] = np.where(starts, 0, scales)[:, 1:]
    ratio: FloatArray = np.broadcast_to(identity, bidiagonal.shape)
    ratios: list[FloatArray] = []
    for k in reversed(range(d + 25 + int(8 * x.max(initial=0) ** 0.25))):
        ratio = np.linalg.inv(identity + bidiagonal @ ratio / ((a + k) * (a + k + 1)))
        ratios = [ratio, *ratios[: d - 2]]
    rows = [starts[:, None].astype(float)]
    for ratio in ratios:
        rows.append(rows[-1] @ bidiagonal @ ratio)
    differences = np.concatenate(rows, axis=1)
    sizes = np.abs(differences).max(axis=2, keepdims=True)
    determinant = np.linalg.slogdet(differences / sizes)[1] + np.log(sizes).sum(axis=(1, 2))
    groups, (i, j) = starts.cumsum(axis=1), np.triu_indices(d, 1)
    divisors = np.where(groups[:, i] == groups[:, j], scales[:, i + 1], x[:, j] - x[:, i])
    return scalars + determinant - np.log(divisors).sum(axis=1)
