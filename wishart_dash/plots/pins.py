"""Earlier curves kept on a chart for comparison."""

from collections.abc import Sequence
from dataclasses import replace

from wishart_dash.plots.chart import Axis, Chart, Series

MOST_PINS = 3
_DASHES = ("solid", "dotted", "dashdot")


def pinnable(chart: Chart) -> list[Series]:
    if chart.field or chart.pending:
        return []
    return [
        series for series in chart.series if series.kind == "line" and series.x.size > 2 and series.size > 1
    ]


def with_pins(chart: Chart, pins: Sequence[tuple[str, Chart]]) -> Chart:
    """Add the faded curves of each named chart that has the same axes, and widen the axes to show them."""
    for (name, pinned), dash in zip(pins, _DASHES, strict=False):
        if _same(chart.x, pinned.x) and _same(chart.y, pinned.y) and pinnable(pinned):
            ghosts = [
                replace(series, label=name, alpha=0.45, dash=dash, size=2) for series in pinnable(pinned)
            ]
            chart = replace(
                chart, x=_both(chart.x, pinned.x), y=_both(chart.y, pinned.y), series=(*chart.series, *ghosts)
            )
    return chart


def _same(first: Axis, second: Axis) -> bool:
    return (first.label, first.log) == (second.label, second.log)


def _both(first: Axis, second: Axis) -> Axis:
    return replace(first, low=min(first.low, second.low), high=max(first.high, second.high))
