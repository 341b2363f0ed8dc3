"""Colour pictures of scenes."""

import numpy as np
from numpy.typing import NDArray

from wishart_dash.numerics.hermitian import diagonal
from wishart_dash.numerics.pauli import in_pauli_basis
from wishart_dash.plots.chart import Axis, Chart
from wishart_dash.scenes.scene import Scene


def colour_key(dimension: int, basis: str) -> str:
    if dimension == 1:
        return "amplitude"
    if dimension == 2:
        return f"magenta {basis}11, green {basis}22"
    if dimension == 3:
        return "Pauli colours: red double bounce, green volume, blue surface"
    return f"red {basis}22, green {basis}33, blue {basis}11"


def composite(scene: Scene, longest: int, white: float | None = None) -> NDArray[np.uint32]:
    """RGBA amplitudes of at most `longest` pixels a side; masked pixels are transparent.

    Pixels are skipped, not averaged, so the speckle looks as it is. Power `white` saturates a channel;
    without it each channel is stretched by itself.
    """
    step = -(-max(scene.shape) // longest)
    matrices, valid = in_pauli_basis(scene.matrices[::step, ::step], scene.basis), scene.valid[::step, ::step]
    channels = {1: [0, 0, 0], 2: [0, 1, 0]}.get(scene.dimension, [1, 2, 0])
    power = np.where(valid[..., None], np.maximum(diagonal(matrices)[..., channels], 0), 0).astype(float)
    top = white or (np.quantile(power[valid], 0.96, axis=0) if valid.any() else 1.0)
    rgba = np.empty((*valid.shape, 4), dtype=np.uint8)
    rgba[..., :3] = 255 * np.sqrt(np.minimum(power, top) / np.maximum(top, 1e-300))
    rgba[..., 3] = 255 * valid
    return rgba.view(np.uint32)[..., 0]


def picture_chart(title: str, scene: Scene, white: float | None = None) -> Chart:
    rows, columns = scene.shape
    return Chart(
        title, Axis("column", 0, columns), Axis("row", 0, rows), picture=composite(scene, 320, white)
    )
