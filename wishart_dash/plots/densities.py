"""Exact densities over histograms."""

from collections.abc import Sequence

import numpy as np

from wishart_dash.inference.density import Curve, Histogram
from wishart_dash.plots.chart import Axis, Chart, Series, covering


def density_chart(
    title: str,
    label: str,
    series: Sequence[Series],
    histograms: Sequence[Histogram],
    curves: Sequence[Curve] = (),
    marks: Sequence[float] = (),
) -> Chart:
    """Axes that show every histogram and mark, and each curve's peak but not a pole at zero."""
    log = histograms[0].log
    x = covering(label, *(each.edges for each in histograms), marks, [] if log else [0], log=log)
    tallest = max(float(each.heights.max()) for each in histograms)
    peaks = [np.minimum(curve.y[(curve.x >= x.low) & (curve.x <= x.high)], 1.6 * tallest) for curve in curves]
    top = covering("", [tallest], *peaks).high
    return Chart(title, x, Axis("density of the logarithm" if log else "density", 0, top), tuple(series))
