"""Where a raster lies on the ground, in the terms of GeoTIFF."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

Tag = tuple[int, str, int, Any, bool]

_SCALE, _TIE_POINTS, _MATRIX, _KEYS, _DOUBLES, _TEXT = 33550, 33922, 34264, 34735, 34736, 34737
_MODEL, _RASTER, _CITATION, _GEOGRAPHIC, _PROJECTED = 1024, 1025, 3073, 2048, 3072
_USER_DEFINED = 32767


@dataclass(frozen=True)
class Georeference:
    """x = a·column + b·row + c and y = d·column + e·row + f, with (0, 0) the first pixel's outer corner.

    Without `affine`, `points` are control points (column, row, 0, x, y, z).
    """

    affine: tuple[float, ...] | None
    keys: tuple[int, ...]
    doubles: tuple[float, ...] = ()
    text: str = ""
    points: tuple[float, ...] = ()

    @classmethod
    def of(cls, affine: Sequence[float], epsg: int | None = None, wkt: str = "") -> "Georeference":
        """A system with no EPSG code is handed on as text, which GDAL reads."""
        if stated := re.search(r'(?:AUTHORITY|ID)\["EPSG",\s*"?(\d{4,5})"?\]\s*\]\s*$', wkt):
            epsg = epsg or int(stated[1])
        elif re.match(r'\s*GEOGCS\["(GCS_)?WGS.?(19)?84', wkt):
            epsg = epsg or 4326
        if epsg and epsg < _USER_DEFINED:
            geographic = 4000 <= epsg < 5000
            entries, text = (
                [
                    _MODEL,
                    0,
                    1,
                    1 + geographic,
                    _RASTER,
                    0,
                    1,
                    1,
                    _GEOGRAPHIC if geographic else _PROJECTED,
                    0,
                    1,
                    epsg,
                ],
                "",
            )
        else:
            text = f"ESRI PE String = {wkt[:5000].encode('ascii', 'replace').decode()}|" if wkt else ""
            entries = [
                _MODEL,
                0,
                1,
                _USER_DEFINED,
                _RASTER,
                0,
                1,
                1,
                *([_CITATION, _TEXT, len(text), 0] if text else []),
            ]
        return cls(tuple(map(float, affine)), (1, 1, 0, len(entries) // 4, *entries), text=text)

    @classmethod
    def of_centres(
        cls, x: np.ndarray, y: np.ndarray, epsg: int | None, wkt: str = ""
    ) -> "Georeference | None":
        """From the coordinates of the pixels' centres, if they are evenly spaced."""
        if min(x.size, y.size) < 2:
            return None
        across, down = ((each[-1] - each[0]) / (each.size - 1) for each in (x.astype(float), y.astype(float)))
        if not all(
            np.allclose(np.diff(each), step, rtol=0.05, atol=0) for each, step in ((x, across), (y, down))
        ):
            return None
        return cls.of((across, 0, x[0] - across / 2, 0, down, y[0] - down / 2), epsg, wkt)

    @classmethod
    def of_tags(cls, value: Any) -> "Georeference | None":
        """`value` looks up a TIFF tag by its code."""
        scale, matrix, keys = value(_SCALE), value(_MATRIX), list(value(_KEYS) or ())
        points, affine = (
            tuple(np.ravel(value(_TIE_POINTS) if value(_TIE_POINTS) is not None else ()).tolist()),
            None,
        )
        if matrix is not None:
            affine = tuple(np.ravel(matrix)[[0, 1, 3, 4, 5, 7]].tolist())
        elif scale and len(points) == 6:
            affine = (
                scale[0],
                0,
                points[3] - points[0] * scale[0],
                0,
                -scale[1],
                points[4] + points[1] * scale[1],
            )
        elif not points:
            return None
        found = cls(
            affine,
            tuple(keys),
            tuple(np.ravel(value(_DOUBLES) or ()).tolist()),
            value(_TEXT) or "",
            () if affine else points,
        )
        for start in range(4, len(keys) - 3, 4):
            if keys[start] == _RASTER and keys[start + 3] == 2:  # the coordinates are of centres
                return replace(found._moved((1, 1), -0.5), keys=(*keys[: start + 3], 1, *keys[start + 4 :]))
        return found

    def multilooked(self, window: tuple[int, int]) -> "Georeference":
        return self._moved(window, 0.0)

    def _moved(self, window: tuple[int, int], shift: float) -> "Georeference":
        if self.affine is None:
            points = (np.reshape(self.points, (-1, 6)) - [shift, shift, 0, 0, 0, 0]) / [
                *window[::-1],
                1,
                1,
                1,
                1,
            ]
            return replace(self, points=tuple(points.ravel().tolist()))
        change = np.array([[window[1], 0, shift], [0, window[0], shift], [0, 0, 1]])
        return replace(self, affine=tuple((np.reshape(self.affine, (2, 3)) @ change).ravel().tolist()))

    def tags(self) -> list[Tag]:
        placing: dict[int, Sequence[float]] = {_TIE_POINTS: self.points}
        if self.affine:
            a, b, c, d, e, f = self.affine
            north_up = {_SCALE: (a, -e, 0), _TIE_POINTS: (0, 0, 0, c, f, 0)}
            placing = {**north_up} if b == d == 0 > e else {_MATRIX: (a, b, 0, c, d, e, 0, f, *[0] * 7, 1)}
        tags: list[Tag] = [
            (code, "d", len(values), values, True)
            for code, values in (placing | {_DOUBLES: self.doubles}).items()
            if values
        ]
        tags += [(_KEYS, "H", len(self.keys), self.keys, True)] if self.keys else []
        return tags + ([(_TEXT, "s", 0, self.text.encode("ascii", "replace"), True)] if self.text else [])
