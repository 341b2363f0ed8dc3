"""Finding the matrices in an array whose axes have no names."""

from functools import partial

import numpy as np

from wishart_dash.errors import InputError
from wishart_dash.numerics.arrays import ComplexArray
from wishart_dash.numerics.checks import MAX_DIMENSION
from wishart_dash.numerics.hermitian import is_hermitian
from wishart_dash.scenes.readers.base import Raster
from wishart_dash.scenes.region import Box


def readings(array: np.ndarray, name: str) -> dict[str, Raster]:
    """Every layout under which the array holds Hermitian matrices."""
    if array.dtype.kind not in "fciu" or not array.size:
        raise InputError(f"{name} holds {array.size:,} values of type {array.dtype}; numbers are needed.")
    layouts = _layouts(array)
    if not layouts:
        raise InputError(
            f"{name} is {array.dtype.name} of shape {array.shape}. Save matrices as (rows, cols, d, d), (n, "
            f"d, d) or (d, d, rows, cols) with d up to {MAX_DIMENSION}, or real intensities as (rows, cols)."
        )
    passed = {label: view for label, view in layouts.items() if is_hermitian(_convert(_spread(view))).all()}
    if not passed:
        raise InputError(
            f"{name} has shape {array.shape}, but read as {' or '.join(layouts)} is not Hermitian."
        )
    return {
        label: Raster(view.shape[:2], None, (f"Read {name} as {label}.",), partial(_window, view))
        for label, view in passed.items()
    }


def _layouts(array: np.ndarray) -> dict[str, np.ndarray]:
    """Views of shape (rows, cols, d, d). A list of pixels becomes one column."""
    shape, views = array.shape, {}
    if array.ndim in (1, 2) and array.dtype.kind != "c":
        views["intensities"] = array[..., None, None]
    if array.ndim in (3, 4):
        grid = "n" if array.ndim == 3 else "rows, cols"
        if shape[-1] == shape[-2] <= MAX_DIMENSION:
            views[f"({grid}, d, d)"] = array
        if shape[0] == shape[1] <= MAX_DIMENSION:
            views[f"(d, d, {grid})"] = np.moveaxis(array, (0, 1), (-2, -1))
    return {label: view if view.ndim == 4 else view[:, None] for label, view in views.items()}


def _spread(view: np.ndarray) -> np.ndarray:
    return view[:: view.shape[0] // 48 + 1, :: view.shape[1] // 48 + 1]


def _convert(values: np.ndarray) -> ComplexArray:
    single = values.dtype.str[1:] in ("f2", "f4", "c8")
    with np.errstate(invalid="ignore", over="ignore"):
        return np.array(values, dtype=np.complex64 if single else np.complex128, order="C")


def _window(view: np.ndarray, box: Box) -> ComplexArray:
    return _convert(view[box.slices])
