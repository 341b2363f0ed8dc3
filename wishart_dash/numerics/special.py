"""Special functions of the complex Wishart law, and divided differences of the exponential."""

import math

import numpy as np
from scipy import special

from wishart_dash.numerics.arrays import FloatArray

_SERIES_TERMS = 18


def log_multigamma(looks: float, dimension: int) -> float:
    """ln Γ_d(L), the complex multivariate gamma function."""
    log_pi = dimension * (dimension - 1) / 2 * math.log(math.pi)
    return log_pi + sum(math.lgamma(looks - i) for i in range(dimension))


def multi_digamma(looks: float, dimension: int) -> float:
    """ψ_d(L) = Σ ψ(L - i)."""
    return float(special.digamma(looks - np.arange(dimension)).sum())


def multi_trigamma(looks: float, dimension: int) -> float:
    """ψ_d'(L)."""
    return multi_polygamma(1, looks, dimension)


def multi_polygamma(order: int, looks: float, dimension: int) -> float:
    """The derivative of ψ_d of this order, from 1 up."""
    return (
        -((-1) ** order)
        * math.factorial(order)
        * float(special.zeta(order + 1, looks - np.arange(dimension)).sum())
    )


def exp_divided_differences(rates: FloatArray, y: np.ndarray, log_scale: FloatArray) -> list[np.ndarray]:
    """Divided differences in θ of exp(log_scale - θy) over the first 1, 2, … of the ascending `rates`.

    Where a run of rates is close on the scale of y a series replaces the subtraction, so ties are exact.
    y may be complex.
    """
    column = [np.exp(log_scale - rate * y) for rate in rates]
    result = [column[0]]
    for order in range(1, len(rates)):
        column = [
            _difference(rates[i : i + order + 1], column[i], column[i + 1], y, log_scale)
            for i in range(len(rates) - order)
        ]
        result.append(column[0])
    return result


def _difference(
    rates: FloatArray,
    without_last: FloatArray,
    without_first: FloatArray,
    y: FloatArray,
    log_scale: FloatArray,
) -> FloatArray:
    spread = rates[-1] - rates[0]
    if spread == 0:
        return without_last * y / (1 - len(rates))
    result = (without_first - without_last) / spread
    close = np.abs(y) * spread < 2
    near, middle = y[close], rates[0] + spread / 2
    series = np.polyval(_series(rates - middle), -near)
    result[close] = np.exp(log_scale[close] - middle * near) * series
    return result


def _series(offsets: FloatArray) -> list[float]:
    """Coefficients, highest first, of Σ h_n(offsets) z^(n+k) / (n+k)!, with h_n complete symmetric."""
    order = len(offsets) - 1
    complete = [1.0] + [0.0] * (_SERIES_TERMS - 1)
    for offset in offsets.tolist():
        for n in range(1, _SERIES_TERMS):
            complete[n] += offset * complete[n - 1]
    return [h / math.factorial(n + order) for n, h in enumerate(complete)][::-1] + [0.0] * order
