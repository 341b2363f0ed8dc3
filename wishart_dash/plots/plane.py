"""The H/α plane with the usual nine zones."""

from collections.abc import Sequence

from wishart_dash.numerics.arrays import FloatArray
from wishart_dash.plots.chart import Axis, Chart, Series, line, text
from wishart_dash.plots.colours import INK

# From, to, the two alpha limits, and the zones' numbers from the bottom up.
_COLUMNS = ((0, 0.5, (42.5, 47.5), "987"), (0.5, 0.9, (40, 50), "654"), (0.9, 1, (40, 55), "321"))
_LABELS = {"surface": (0.14, 24), "dipole": (0.14, 45), "double bounce": (0.17, 70), "volume": (0.7, 45)}


def plane_chart(cloud: Sequence[Series], boundary: tuple[FloatArray, FloatArray]) -> Chart:
    series = [*cloud, line("feasible", *boundary, INK, size=2)]
    for start, end, limits, numbers in _COLUMNS:
        series += [line("", [start, end], [limit] * 2, INK, size=0.8) for limit in limits]
        series.append(line("", [end] * 2, [0, 90], INK, size=0.8))
        heights = (4, sum(limits) / 2, 86)
        series += [
            text(f"Z{number}", end - 0.045, y, INK) for number, y in zip(numbers, heights, strict=True)
        ]
    series += [text(words, x, y, INK) for words, (x, y) in _LABELS.items()]
    axes = Axis("entropy H", -0.01, 1.01, fixed=True), Axis("alpha, degrees", -1, 91, fixed=True)
    return Chart("The H/α plane", *axes, tuple(series))
