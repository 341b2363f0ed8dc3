"""A scene in HoloViews: pan, zoom and hover, a plain drag for a box, and clicks for corners."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the backend
import numpy as np
from bokeh.models import CustomJSHover, HoverTool

from wishart_dash.plots.axes import style_axes
from wishart_dash.plots.tiles import Tile
from wishart_dash.scenes.region import Box

_AXES = ["column", "row"]
_LARGEST_SCREEN = 1200


@dataclass(frozen=True)
class Mark:
    name: str
    corners: Sequence[tuple[float, float]]
    chosen: bool


class SceneView:
    """`on_drag` gets the pixels covered and `on_click` a row and a column. `on_move` asks for a tile."""

    def __init__(
        self,
        shape: tuple[int, int],
        first: Tile,
        on_drag: Callable[[tuple[slice, slice]], None],
        on_click: Callable[[float, float], None],
        on_move: Callable[[], None],
    ) -> None:
        self._shape, self._on_drag, self._on_click, self._on_move = shape, on_drag, on_click, on_move
        self.visible, self.screen = Box.within(None, shape), (500, 600)
        self._tile, self._marks = hv.streams.Pipe(first), hv.streams.Pipe(())
        picture = hv.DynamicMap(self._picture, streams=[self._tile])
        self._streams = []
        for stream, listener in (
            (hv.streams.BoundsXY, self._dragged),
            (hv.streams.Tap, self._clicked),
            (hv.streams.RangeXY, self._moved),
            (hv.streams.PlotSize, self._resized),
        ):
            self._streams.append(stream(source=picture))
            self._streams[-1].add_subscriber(listener)
        marks = [hv.DynamicMap(draw, streams=[self._marks]) for draw in (_outlines, _names)]
        self.plot = picture * hv.DynamicMap(_values, streams=[self._tile]) * marks[0] * marks[1]

    @property
    def aspect(self) -> float:
        """Width over height that keeps pixels square, unless the scene is a strip or a list."""
        return float(np.clip(self._shape[1] / self._shape[0], 0.4, 4))

    def show(self, tile: Tile) -> None:
        self._tile.send(tile)

    def mark(self, marks: Sequence[Mark]) -> None:
        if tuple(marks) != self._marks.data:
            self._marks.send(tuple(marks))

    def _picture(self, data: Tile) -> hv.RGB:
        rgba = data.colours[::-1, :, None].copy().view(np.uint8)
        return hv.RGB(rgba, _AXES, list("RGBA"), bounds=_bounds(data.box)).opts(
            backend="bokeh",
            invert_yaxis=True,
            responsive=True,
            xlim=(0, self._shape[1]),
            ylim=(0, self._shape[0]),
            tools=["box_select"],
            default_tools=["pan", "wheel_zoom", "zoom_in", "zoom_out", "reset", "save"],
            active_tools=["box_select", "wheel_zoom"],
            hooks=[_style],
        )

    def _dragged(self, bounds: tuple[float, float, float, float] | None) -> None:
        if bounds is not None:
            left, right = np.clip(np.round(sorted(bounds[::2])), 0, self._shape[1]).astype(int)
            top, bottom = np.clip(np.round(sorted(bounds[1::2])), 0, self._shape[0]).astype(int)
            self._on_drag((slice(top, bottom), slice(left, right)))

    def _clicked(self, x: float | None, y: float | None) -> None:
        if x is not None and y is not None:
            self._on_click(*np.clip(np.round([y, x]), 0, self._shape).tolist())

    def _moved(self, x_range: tuple[float, float] | None, y_range: tuple[float, float] | None) -> None:
        if x_range and y_range:
            (top, bottom), (left, right) = (
                (int(min(each)), int(np.ceil(max(each)))) for each in (y_range, x_range)
            )
            self._look(Box(top, bottom, left, right).cut_to(self._shape), self.screen)

    def _resized(self, width: int | None, height: int | None, scale: float = 1.0) -> None:
        if width and height:
            self._look(
                self.visible, (min(max(height, 50), _LARGEST_SCREEN), min(max(width, 50), _LARGEST_SCREEN))
            )

    def _look(self, visible: Box, screen: tuple[int, int]) -> None:
        """A scene that fits the screen was sent whole, and needs no new tile."""
        before, self.visible, self.screen = (self.visible, self.screen), visible, screen
        sent = self._tile.data.values.shape
        if before != (visible, screen) and sent != self._shape:
            self._on_move()


def _bounds(box: Box) -> tuple[int, int, int, int]:
    return box.left, box.top, box.right, box.bottom


def _style(plot: Any, element: hv.Element) -> None:
    figure = plot.state
    if figure.name != "scene":
        figure.toolbar.logo = None
        figure.update(
            background_fill_color="#808891",
            background_fill_alpha=0.5,
            border_fill_alpha=0,
            outline_line_color=None,
        )
        figure.update(name="scene", output_backend="canvas")
        style_axes(figure)


def _values(data: Tile) -> hv.Image:
    """Invisible, and there for the hover."""
    whole = CustomJSHover(code="return String(Math.floor(value))")
    tips = [("row", "$y{custom}"), ("column", "$x{custom}"), ("value", "@image{0.000}")]
    hover = HoverTool(tooltips=tips, formatters={"$x": whole, "$y": whole}, visible=False)
    image = hv.Image(data.values[::-1].astype(np.float32), _AXES, bounds=_bounds(data.box))
    return image.opts(backend="bokeh", alpha=0, tools=[hover], default_tools=[], apply_ranges=False)


def _colour(mark: Mark) -> str:
    return "#ffe14d" if mark.chosen else "#ffffff"


def _outlines(data: Sequence[Mark]) -> hv.Contours:
    paths = []
    for mark in data:
        rows, columns = np.array([*mark.corners, mark.corners[0]], dtype=float).T
        paths.append(
            {"column": columns, "row": rows, "colour": _colour(mark), "width": 3 if mark.chosen else 1.5}
        )
    return hv.Contours(paths, _AXES, ["colour", "width"]).opts(
        backend="bokeh",
        color="colour",
        line_width="width",
        nonselection_alpha=1,
        default_tools=[],
        apply_ranges=False,
        show_legend=False,
    )


def _names(data: Sequence[Mark]) -> hv.Labels:
    rows = [(*min(mark.corners, key=sum)[::-1], f" {mark.name} ", _colour(mark)) for mark in data]
    return hv.Labels(rows, _AXES, ["name", "colour"]).opts(
        backend="bokeh", text_color="colour", text_align="left", text_baseline="top", text_font_size="13px",
        background_fill_color="#000000", background_fill_alpha=0.55, default_tools=[], apply_ranges=False,
    )  # fmt: skip
