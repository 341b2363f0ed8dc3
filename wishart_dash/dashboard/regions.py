"""A region of a scene, with the work done on it so far."""

from typing import Any

from wishart_dash.dashboard.cache import Cache
from wishart_dash.inference.fitting import Fit, fit_families
from wishart_dash.inference.sample import Sample
from wishart_dash.laws.textures import FAMILY_LABELS
from wishart_dash.scenes.demo import DEMO_FIELD, DEMO_TOWN, demo_scene
from wishart_dash.scenes.region import Box
from wishart_dash.scenes.scene import Scene, crop


class Region:
    """Its results are cached here, not in the shared cache, so that they leave with the visitor."""

    def __init__(self, name: str, whole: Scene, box: Box) -> None:
        self.name, self.whole, self.box, self.scene = name, whole, box, crop(whole, box)
        self.results: Cache[Any] = Cache(8)
        self._sample: Sample | None = None
        self._fits: dict[str, Fit] = {}

    @property
    def sample(self) -> Sample:
        # Not cached_property: before Python 3.12 its one lock would make all visitors wait for each other.
        if self._sample is None:
            self._sample = Sample.of(self.scene.matrices)
        return self._sample

    @property
    def is_fitted(self) -> bool:
        return bool(self._fits)

    @property
    def fits(self) -> dict[str, Fit]:
        if not self._fits:
            self._fits = fit_families(self.sample, FAMILY_LABELS)
        return self._fits

    def fit(self, family: str) -> Fit:
        """One family's fit, or for "best" the one with the least BIC."""
        return min(self.fits.values(), key=lambda fit: fit.bic) if family == "best" else self.fits[family]

    def __str__(self) -> str:
        box = self.box
        return f"rows {box.top}:{box.bottom}, columns {box.left}:{box.right} of {self.name}"


def regions_of(name: str, scene: Scene) -> dict[str, Region]:
    """The model's two regions for a scene that has just been opened."""
    whole = Box.within(None, scene.shape)
    boxes = (DEMO_TOWN, DEMO_FIELD) if scene is demo_scene() else (whole, whole)
    return {"region": Region(name, scene, boxes[0]), "clutter": Region(name, scene, boxes[1])}
