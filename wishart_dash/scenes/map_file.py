"""A GeoTIFF that is written, and revised, some rows at a time."""

from collections.abc import Sequence
from typing import IO

import numpy as np

from wishart_dash.scenes.georeference import Georeference, Tag

_GDAL_METADATA, _GDAL_NO_DATA = 42112, 42113
_TYPE = np.dtype("<f4")


def band_name_tag(names: Sequence[str]) -> Tag:
    items = "".join(
        f'<Item name="DESCRIPTION" sample="{k}" role="description">{name}</Item>'
        for k, name in enumerate(names)
    )
    return _GDAL_METADATA, "s", 0, f"<GDALMetadata>{items}</GDALMetadata>", True


class MapFile:
    """Named float32 bands, with NaN for no data."""

    def __init__(
        self,
        file: IO[bytes],
        names: Sequence[str],
        shape: tuple[int, int],
        place: Georeference | None,
        description: str,
    ) -> None:
        import tifffile

        self._file, self._names, self.shape = file, list(names), shape
        tags = [band_name_tag(names), (_GDAL_NO_DATA, "s", 0, "nan", True), *(place.tags() if place else ())]
        self._offset = tifffile.imwrite(
            file, shape=(len(names), *shape), dtype=_TYPE, byteorder="<", photometric="minisblack",
            planarconfig="separate", rowsperstrip=max(2**16 // shape[1], 1), extratags=tags,
            description=description, metadata=None, returnoffset=True,
        )[0]  # fmt: skip

    def _seek(self, band: str, row: int) -> None:
        self._file.seek(
            self._offset + (self._names.index(band) * self.shape[0] + row) * self.shape[1] * _TYPE.itemsize
        )

    def write(self, band: str, rows: slice, values: np.ndarray) -> None:
        self._seek(band, rows.start)
        self._file.write(values.astype(_TYPE).tobytes())

    def read(self, band: str, rows: slice) -> np.ndarray:
        self._seek(band, rows.start)
        size = (rows.stop - rows.start) * self.shape[1] * _TYPE.itemsize
        return np.frombuffer(self._file.read(size), _TYPE).reshape(-1, self.shape[1])
