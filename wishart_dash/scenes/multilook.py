"""Averaging blocks of pixels."""

import re
from dataclasses import replace

import numpy as np

from wishart_dash.errors import InputError
from wishart_dash.numerics.arrays import BoolArray, ComplexArray, FloatArray
from wishart_dash.scenes.scene import Scene, validate


def parse_window(text: str) -> tuple[int, int]:
    """Rows and columns from "2x3", or from "2" for a square."""
    found = re.fullmatch(r"0*([1-9]\d{0,8})(?:\s*[x×]\s*0*([1-9]\d{0,8}))?", text.strip().lower())
    if not found:
        raise InputError(f'{text!r} is not a multilook window. Write rows x columns, such as "2x2".')
    return int(found[1]), int(found[2] or found[1])


def multilook(scene: Scene, window: tuple[int, int]) -> Scene:
    """Average the valid pixels of each whole block. A block with none holds no data."""
    if window == (1, 1):
        return scene
    high, wide = window
    if high > scene.shape[0] or wide > scene.shape[1]:
        raise InputError(
            f"A {high}x{wide} window does not fit in {scene.shape[0]} rows and {scene.shape[1]} columns."
        )
    means, count = block_means(scene.matrices, scene.valid, window)
    notes = [f"Averaged in blocks of {high}x{wide} pixels; rows and columns left over are dropped."]
    if partial := int(((count > 0) & (count < high * wide)).sum()):
        notes.append(f"{partial:,} blocks hold masked pixels, so they have fewer looks than the rest.")
    place = scene._georeference and scene._georeference.multilooked(window)
    return replace(validate(means, scene.basis, (*scene._origin, *notes)), _georeference=place)


def block_means(
    matrices: ComplexArray, valid: BoolArray, window: tuple[int, int]
) -> tuple[ComplexArray, FloatArray]:
    """And the number of valid pixels in each block."""
    (high, wide), (rows, columns) = (
        window,
        (size // side for size, side in zip(valid.shape, window, strict=True)),
    )
    total, count = np.zeros((rows, columns, *matrices.shape[2:]), dtype=complex), np.zeros((rows, columns))
    for i, j in np.ndindex(window):
        part = np.s_[i : rows * high : high, j : columns * wide : wide]
        np.add(total, matrices[part], out=total, where=valid[part][..., None, None])
        count += valid[part]
    total /= np.maximum(count, 1)[..., None, None]
    return total.astype(matrices.dtype), count
