"""MATLAB files: version 7.3 is HDF5, and SciPy reads the earlier ones."""

import warnings
import zlib
from pathlib import Path
from typing import Literal

from wishart_dash.scenes.formats import hdf5
from wishart_dash.scenes.formats.variables import arrays_in
from wishart_dash.scenes.readers.base import Context, Layer

_HEADER, _COMPRESSED = 128, 15


def layers(path: Path, context: Context) -> list[Layer]:
    import h5py
    from scipy.io import loadmat

    if h5py.is_hdf5(path):
        return hdf5.layers(path, context)
    context.limits.check_unpacked(path.name, _declared_size(path))
    with warnings.catch_warnings(action="ignore"):
        variables = loadmat(path, simplify_cells=True)
    return arrays_in({name: value for name, value in variables.items() if not name.startswith("__")}, path)


def _declared_size(path: Path) -> int:
    """A compressed variable starts with its own size, so it need not be unpacked to be refused."""
    total, end = 0, path.stat().st_size
    with path.open("rb") as file:
        marker = file.read(_HEADER)[-2:]
        if marker not in (b"IM", b"MI"):
            return end
        order: Literal["little", "big"] = "little" if marker == b"IM" else "big"
        while len(tag := file.read(8)) == 8 and (size := int.from_bytes(tag[4:], order)):
            after = file.tell() + size
            if int.from_bytes(tag[:4], order) == _COMPRESSED:
                size = int.from_bytes(zlib.decompressobj().decompress(file.read(1024), 8)[4:], order)
            total += size
            file.seek(after)
    return total
