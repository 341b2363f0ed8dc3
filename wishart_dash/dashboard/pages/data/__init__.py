"""Open a scene, look at it, and choose regions."""

import panel as pn

from wishart_dash.dashboard.form import Field, button
from wishart_dash.dashboard.page import Host, Page, Result
from wishart_dash.dashboard.pages.data.opening import Loaded, Opener
from wishart_dash.dashboard.regions import Region, regions_of
from wishart_dash.errors import InputError
from wishart_dash.inference.sample import MIN_PIXELS
from wishart_dash.plots.pictures import colour_key
from wishart_dash.plots.scene_view import SceneView
from wishart_dash.scenes.region import Box, Roi
from wishart_dash.scenes.scene import describe

_ROLES = {"region": "The region (yellow)", "clutter": "Clutter for detection (white)"}
_HINT = "Drag a box on the image, or type start:end, counted from 0 with the end left out."


class DataPage:
    """A bad region changes nothing but the message beside it."""

    def __init__(self, host: Host) -> None:
        self._host, self._model = host, host.model
        self._opener = Opener(self._opened, host.refresh)
        self._role, self._rows, self._columns, self._error = "region", "", "", ""
        self.picture = pn.pane.HoloViews(sizing_mode="stretch_both", margin=0, linked_axes=False)
        self._draw()

    def fields(self) -> list[Field]:
        return [
            *self._opener.fields(),
            Field("note", "title", "Region", style="title"),
            Field("note", "how", _HINT),
            Field("select", "role", "Choosing", self._role, self._set_role, options=_ROLES),
            Field(
                "text",
                "rows",
                "Rows",
                self._rows,
                lambda text: self._typed(text, self._columns),
                style="half",
            ),
            Field(
                "text",
                "columns",
                "Columns",
                self._columns,
                lambda text: self._typed(self._rows, text),
                style="half",
            ),
            Field("note", "fault", "", error=self._error),
            button("Fit this region", self._fit, "main"),
        ]

    def words(self) -> Result:
        region = self._model.region
        scene, count = region.whole, int(region.scene.valid.sum())
        sentence = f"The region is {region}, with {count:,} valid pixels."
        if self._model.source == "region":
            sentence += " The other pages now use it."
        summary = f"{region.name}: {describe(scene)}; {colour_key(scene.dimension, scene.basis)}."
        return Result(sentence, notes=(summary, *scene.notes))

    def _opened(self, loaded: Loaded, same_ground: bool) -> None:
        name, scene = loaded.name, loaded.scene
        regions, before = regions_of(name, scene), self._model.region.whole.shape
        if same_ground:
            boxes = {role: getattr(self._model, role).box.rescaled(before, scene.shape) for role in regions}
            regions = {role: Region(name, scene, box) for role, box in boxes.items()}
        self._model.change(**regions, filtered=loaded.copy and loaded.copy[1], source="region")
        self._draw()

    def _draw(self) -> None:
        self._view = SceneView(self._model.region.whole, self._select)
        self._mark()
        # The axes and the toolbar take about 45 px of the height and 95 px of the width.
        width = f"calc((var(--plot-height) - 45px) * {self._view.aspect:.3f} + 95px)"
        self.picture.param.update(object=self._view.plot, styles={"max-width": width})

    def _mark(self) -> None:
        self._rows, self._columns = str(getattr(self._model, self._role).box).split(",")
        self._error = ""
        self._view.mark({"#ffffff": self._model.clutter.box, "#ffe14d": self._model.region.box})

    def _set_role(self, role: str) -> None:
        self._role = role
        self._mark()
        self._host.refresh()

    def _typed(self, rows: str, columns: str) -> None:
        self._rows, self._columns = rows, columns
        self._select(f"{rows},{columns}")

    def _select(self, roi: Roi) -> None:
        current = getattr(self._model, self._role)
        try:
            region = Region(current.name, current.whole, Box.within(roi, current.whole.shape))
            if (count := int(region.scene.valid.sum())) < MIN_PIXELS:
                raise InputError(f"The region {region.box} has {count} valid pixels; it needs {MIN_PIXELS}.")
        except InputError as error:
            self._error = f"{error} The region is still {current.box}."
        else:
            self._model.change(**{self._role: region}, source="region")
            self._mark()
        self._host.refresh()

    def _fit(self) -> None:
        self._model.change(source="region")
        self._host.open("fit")


PAGE = Page("data", "Data", "Open a scene and choose a region", custom=DataPage)
