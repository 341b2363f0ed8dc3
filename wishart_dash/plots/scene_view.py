"""A scene in HoloViews, on which a plain drag draws a box."""

from collections.abc import Callable, Mapping
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the backend
import numpy as np

from wishart_dash.plots.axes import style_axes
from wishart_dash.plots.pictures import composite
from wishart_dash.scenes.region import Box
from wishart_dash.scenes.scene import Scene

_LONGEST = 900


class SceneView:
    """`on_drag` gets the rows and columns of the pixels that the drag covered, cut to the image."""

    def __init__(self, scene: Scene, on_drag: Callable[[tuple[slice, slice]], None]) -> None:
        self._shape, self._on_drag = scene.shape, on_drag
        rows, columns = scene.shape
        rgba = composite(scene, _LONGEST)[::-1, :, None].copy().view(np.uint8)
        image = hv.RGB(rgba, ["column", "row"], list("RGBA"), bounds=(0, 0, columns, rows)).opts(
            backend="bokeh",
            invert_yaxis=True,
            responsive=True,
            tools=["box_select"],
            default_tools=["pan", "wheel_zoom", "reset"],
            active_tools=["box_select"],
            hooks=[_style],
        )
        self._drag = hv.streams.BoundsXY(source=image)
        self._drag.add_subscriber(self._dragged)
        self._boxes = hv.streams.Pipe({})
        self.plot = image * hv.DynamicMap(_outlines, streams=[self._boxes])

    @property
    def aspect(self) -> float:
        """Width over height that keeps pixels square, unless the scene is a strip or a list."""
        return float(np.clip(self._shape[1] / self._shape[0], 0.4, 4))

    def mark(self, boxes: Mapping[str, Box]) -> None:
        """Outline each box in the colour that is its key."""
        self._boxes.send(dict(boxes))

    def _dragged(self, bounds: tuple[float, float, float, float] | None) -> None:
        if bounds is not None:
            left, right = np.clip(np.round(sorted(bounds[::2])), 0, self._shape[1]).astype(int)
            top, bottom = np.clip(np.round(sorted(bounds[1::2])), 0, self._shape[0]).astype(int)
            self._on_drag((slice(top, bottom), slice(left, right)))


def _style(plot: Any, element: hv.Element) -> None:
    figure = plot.state
    figure.toolbar.logo = None
    figure.update(background_fill_alpha=0, border_fill_alpha=0, outline_line_color=None)
    figure.update(name="scene", output_backend="canvas")
    style_axes(figure)


def _outlines(data: Mapping[str, Box]) -> hv.Rectangles:
    rows = [(box.left, box.top, box.right, box.bottom, colour) for colour, box in data.items()]
    return hv.Rectangles(rows, vdims="colour").opts(
        backend="bokeh",
        fill_alpha=0,
        line_color="colour",
        line_width=3,
        nonselection_line_alpha=1,
        nonselection_fill_alpha=0,
        default_tools=[],
        apply_ranges=False,
        show_legend=False,
    )
