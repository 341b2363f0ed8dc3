"""Newton's method for a smooth maximum of a few variables inside a box."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from wishart_dash.numerics.arrays import FloatArray

Extra = TypeVar("Extra")

_MAX_MOVE = 2.0


class Local(NamedTuple, Generic[Extra]):
    """A function near one point, and whatever else its evaluation produced."""

    value: float
    gradient: FloatArray
    hessian: FloatArray
    extra: Extra


def maximise(
    function: Callable[[FloatArray], Local[Extra]],
    start: FloatArray,
    low: FloatArray,
    high: FloatArray,
    tolerance: float,
    steps: int = 200,
) -> tuple[FloatArray, Local[Extra], bool]:
    """The best point, the function there, and whether under `tolerance` is left to gain.

    A variable with equal bounds is held fixed.
    """
    point = np.clip(start, low, high)
    here = function(point)
    for _ in range(steps):
        held = ((point <= low) & (here.gradient <= 0)) | ((point >= high) & (here.gradient >= 0))
        step = _ascent(here, ~held)
        promise = here.gradient @ step
        if promise < tolerance:
            return point, here, True
        for shrink in 0.3 ** np.arange(12):
            trial = np.clip(point + shrink * step, low, high)
            there = function(trial)
            if there.value > here.value:
                point, here = trial, there
                break
        else:
            # No step gains: rounding hides what is left, unless much was promised.
            return point, here, bool(promise < 1e3 * tolerance)
    return point, here, False


def _ascent(here: Local[Extra], free: np.ndarray) -> FloatArray:
    """Newton's step, turned uphill and shortened along each flat or convex direction."""
    curvatures, axes = np.linalg.eigh(here.hessian[np.ix_(free, free)])
    slopes = axes.T @ here.gradient[free]
    step = np.zeros(free.size)
    step[free] = axes @ (slopes / np.maximum(np.abs(curvatures), np.abs(slopes) / _MAX_MOVE + 1e-300))
    return step
