"""Receiver operating characteristics of a detector that compares a statistic with a threshold."""

from dataclasses import dataclass

import numpy as np

from wishart_dash.laws.base import Law
from wishart_dash.numerics.arrays import FloatArray

LEAST_PFA = 1e-9


@dataclass(frozen=True)
class Roc:
    """False-alarm and detection probabilities at ascending thresholds, and the area under the curve."""

    thresholds: FloatArray
    pfa: FloatArray
    pd: FloatArray
    auc: float


def roc(target: Law, clutter: Law) -> Roc:
    """The exact curve: PD = P(target > T) against PFA = P(clutter > T). Erten (2012), eq. 11."""
    knots = [np.log(law.isf([1 - 1e-5, 0.99, 0.5, 0.01, LEAST_PFA]) + 1e-300) for law in (target, clutter)]
    steps = np.interp(np.arange(81), [0, 8, 32, 56, 80], np.arange(5))
    u = np.unique([np.interp(steps, np.arange(5), each) for each in knots])
    thresholds = np.exp(u)
    pfa, pd = clutter.sf(thresholds), target.sf(thresholds)
    return Roc(thresholds, pfa, pd, _area(u, pfa, pd, clutter._density(u), target._density(u)))


def _area(u: FloatArray, pfa: FloatArray, pd: FloatArray, clutter: FloatArray, target: FloatArray) -> float:
    """∫ PD d(PFA), with both curves taken as cubics in u from their values and densities."""
    widths, fall, drop = np.diff(u), -np.diff(pfa), -np.diff(pd)
    f0, f1, g0, g1 = clutter[:-1] * widths, clutter[1:] * widths, target[:-1] * widths, target[1:] * widths
    curved = (fall * (g1 - g0) - drop * (f1 - f0)) / 10 + (g0 * f1 - g1 * f0) / 60
    ends = (1 - pfa[0]) * (1 + pd[0]) / 2 + pfa[-1] * pd[-1] / 2
    return float(np.clip(ends + (fall * (pd[:-1] + pd[1:]) / 2 + curved).sum(), 0, 1))


def exceedance(values: FloatArray, thresholds: FloatArray) -> FloatArray:
    """The share of `values` above each threshold."""
    return 1 - np.searchsorted(np.sort(values), thresholds, side="right") / values.size
