"""NumPy .npy files."""

import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from tokenize import TokenError

import numpy as np

from wishart_dash.errors import InputError
from wishart_dash.scenes.readers.arrays import readings
from wishart_dash.scenes.readers.base import Found, Raster


def find(files: Sequence[Path]) -> list[Found]:
    found = []
    for path in files:
        if path.suffix.lower() == ".npy":
            try:
                layouts = list(_readings(path))
            except InputError:
                layouts = [""]  # Opening it reports the fault; a bad file beside another scene need not.
            found += [Found(path, layout, [path], partial(_open, path, layout)) for layout in layouts]
    return found


def _open(path: Path, layout: str) -> Raster:
    return _readings(path)[layout]


def _readings(path: Path) -> dict[str, Raster]:
    try:
        # Mapping the file never unpickles, and checks the declared shape against its size.
        with warnings.catch_warnings(action="ignore"):
            array = np.lib.format.open_memmap(path, mode="r")
    except (ValueError, OverflowError, TypeError, SyntaxError, TokenError) as error:
        raise InputError(
            f"{path.name} is cut short, or is not a NumPy file of plain numbers ({error}). "
            "Save it again with numpy.save."
        ) from None
    return readings(array, path.name)
