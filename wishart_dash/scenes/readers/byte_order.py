"""Noticing a wrong byte order in raw files."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wishart_dash.errors import InputError
from wishart_dash.scenes.readers.base import Context, Layer
from wishart_dash.scenes.readers.planes import plane, probe

_OTHER = {"big": "little", "little": "big"}


def in_right_order(layer: Layer, context: Context) -> Layer:
    """The layer as it is, or swapped and with a note. Each file is judged by itself."""
    if layer.byte_order is None or layer.fault:
        return layer
    if context.byte_order:
        note = f"The byte order was set to {context.byte_order}-endian by hand."
        return _noted(layer if context.byte_order == layer.byte_order else _swapped(layer), note)
    if layer.dtype.kind not in "fc" or _absurd_share(layer, context) <= 0.25:
        return layer
    if _absurd_share(_swapped(layer), context) > 0.05:
        raise InputError(f"{layer.source} holds absurd magnitudes in either byte order. Is it damaged?")
    note = (
        "The values were absurd in the expected byte order, so they were read as "
        f"{_OTHER[layer.byte_order]}-endian."
    )
    return _noted(_swapped(layer), note)


def _noted(layer: Layer, note: str) -> Layer:
    return replace(layer, notes=(*layer.notes, note))


def _swapped(layer: Layer) -> Layer:
    def read(slices: Sequence[slice]) -> np.ndarray:
        values = layer.read(tuple(slices))
        return values.view(values.dtype.newbyteorder())

    return replace(layer, read=read, byte_order=_OTHER[layer.byte_order or "little"])


def _absurd_share(layer: Layer, context: Context) -> float:
    """The share of values far from the rest in magnitude. The wrong byte order scatters the exponents."""
    first = plane(layer, {0: 0}) if layer.bands_first else layer
    values = probe(lambda box: first.values(box.slices).real, (first.shape[0], first.shape[1]), context.roi)
    if not values.size:
        return 0.0
    exponents = np.log10(np.abs(values).astype(float))
    return float(np.mean((np.abs(exponents - np.median(exponents)) > 8) | (np.abs(exponents) > 30)))
