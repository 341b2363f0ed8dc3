"""Averaging blocks of pixels."""

import re

import numpy as np

from wishart_dash.errors import InputError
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
    (high, wide), d = window, scene.dimension
    rows, columns = scene.shape[0] // high, scene.shape[1] // wide
    if not rows or not columns:
        raise InputError(
            f"A {high}x{wide} window does not fit in {scene.shape[0]} rows and {scene.shape[1]} columns."
        )
    total, count = np.zeros((rows, columns, d, d), dtype=complex), np.zeros((rows, columns))
    for i, j in np.ndindex(window):
        part = np.s_[i : rows * high : high, j : columns * wide : wide]
        np.add(total, scene.matrices[part], out=total, where=scene.valid[part][..., None, None])
        count += scene.valid[part]
    total /= np.maximum(count, 1)[..., None, None]
    notes = [f"Averaged in blocks of {high}x{wide} pixels; rows and columns left over are dropped."]
    if partial := int(((count > 0) & (count < high * wide)).sum()):
        notes.append(f"{partial:,} blocks hold masked pixels, so they have fewer looks than the rest.")
    return validate(total.astype(scene.matrices.dtype), scene.basis, (*scene._origin, *notes))
