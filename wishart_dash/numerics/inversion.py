"""Inverting a Laplace transform along a contour through its saddle point."""

from collections.abc import Callable

import numpy as np

from wishart_dash.numerics.arrays import ComplexArray, FloatArray

_STEP, _LEAN = 0.07, np.tan(np.radians(20))
_U = np.arange(0, 10, _STEP)


def hyperbola(saddle: FloatArray, width: FloatArray) -> tuple[ComplexArray, ComplexArray]:
    """Nodes s and weights w, each (n, nodes), with Re Σ w·F(s) = (1/2πi)∫F ds for F real on the real axis.

    The contour rises from `saddle` and leans left, so e^(sx) decays along it. `width` is the scale on which F
    changes near the saddle, and no pole may lie nearer.
    """
    shape = _LEAN * (1 - np.cosh(_U)) + 1j * np.sinh(_U)
    weights = (np.cosh(_U) + 1j * _LEAN * np.sinh(_U)) * _STEP / np.pi
    weights[0] /= 2
    return saddle[:, None] + width[:, None] * shape, width[:, None] * weights


def falling_root(
    function: Callable[[FloatArray], FloatArray], low: FloatArray, high: FloatArray
) -> FloatArray:
    """Where a decreasing function crosses zero, by bisection, to the few digits that a saddle point needs."""
    for _ in range(24):
        middle = (low + high) / 2
        positive = function(middle) > 0
        low, high = np.where(positive, middle, low), np.where(positive, high, middle)
    return (low + high) / 2
