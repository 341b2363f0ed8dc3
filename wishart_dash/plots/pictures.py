"""Colour pictures of scenes."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from wishart_dash.numerics.arrays import BoolArray, ComplexArray, FloatArray
from wishart_dash.numerics.hermitian import diagonal
from wishart_dash.plots.chart import Axis, Cells, Chart, ColourScale
from wishart_dash.plots.colours import palette
from wishart_dash.scenes.scene import Scene


def colour_key(dimension: int, basis: str) -> str:
    if dimension == 1:
        return "amplitude"
    if dimension == 2:
        return f"magenta {basis}11, green {basis}22"
    if dimension == 3:
        return "Pauli colours: red double bounce, green volume, blue surface"
    return f"red {basis}22, green {basis}33, blue {basis}11"


def composite(scene: Scene, longest: int, white: FloatArray | float | None = None) -> NDArray[np.uint32]:
    """RGBA amplitudes of at most `longest` pixels a side; masked pixels are transparent.

    Pixels are skipped, not averaged, so the speckle looks as it is. Power `white` saturates a channel;
    without it each channel is stretched by itself.
    """
    step = -(-max(scene.shape) // longest)
    valid = scene.valid[::step, ::step]
    power = channel_powers(np.where(valid[..., None, None], scene.matrices[::step, ::step], 0), scene.basis)
    return in_colour(power, valid, white_level(power, valid) if white is None else white)


def channel_powers(matrices: ComplexArray, basis: str) -> FloatArray:
    """Red, green and blue."""
    power = diagonal(matrices)
    if basis == "C" and matrices.shape[-1] == 3:
        mean, mixed = (power[..., 0] + power[..., 2]) / 2, matrices[..., 0, 2].real
        power = np.stack([mean + mixed, mean - mixed, power[..., 1]], axis=-1)
    return np.maximum(power[..., {1: [0, 0, 0], 2: [0, 1, 0]}.get(matrices.shape[-1], [1, 2, 0])], 0).astype(
        float
    )


def white_level(power: FloatArray, valid: BoolArray) -> FloatArray | float:
    return np.quantile(power[valid], 0.96, axis=0) if valid.any() else 1.0


def in_colour(power: FloatArray, valid: BoolArray, top: FloatArray | float) -> NDArray[np.uint32]:
    rgba = np.empty((*valid.shape, 4), dtype=np.uint8)
    rgba[..., :3] = 255 * np.sqrt(np.minimum(power, top) / np.maximum(top, 1e-300))
    rgba[..., 3] = 255 * valid
    return rgba.view(np.uint32)[..., 0]


def picture_chart(title: str, scene: Scene, white: float | None = None) -> Chart:
    rows, columns = scene.shape
    x, y = Axis("column", 0, columns), Axis("row", 0, rows)
    return Chart(title, x, y, picture=composite(scene, 320, white), cells=intensities(scene, 320))


def intensities(scene: Scene, longest: int) -> Cells:
    """Of the pixels that `composite` shows."""
    step = -(-max(scene.shape) // longest)
    powers = np.where(scene.valid[::step, ::step, None], diagonal(scene.matrices[::step, ::step]), np.nan)
    return Cells({f"{scene.basis}{k + 1}{k + 1}": powers[..., k] for k in range(scene.dimension)}, step)


def value_pictures(
    title: str, named: Mapping[str, FloatArray], around: tuple[float, float] | None = None
) -> Chart:
    """Images of one shape on one colour scale, side by side, or one above the other if they are wide.

    `around` is the centre and reach of a diverging scale; without it the scale is grey. NaN is transparent.
    """
    step = -(-max(next(iter(named.values())).shape) // 350)
    cells = Cells({name: image[::step, ::step].astype(np.float32) for name, image in named.items()}, step)
    images = list(cells.planes.values())
    if around:
        scale = ColourScale(around[0] - around[1], around[0] + around[1], palette("diverging_bwr_40_95_c42"))
    else:
        scale = grey_scale(images)
    rows, columns = images[0].shape
    axis, gap = int(columns <= 1.25 * rows), max(rows, columns) // 30 + 1
    blank = np.full((rows, gap) if axis else (gap, columns), np.nan)
    joined = np.concatenate([part for image in images for part in (blank, image)][1:], axis=axis)
    x, y = Axis("column", 0, joined.shape[1]), Axis("row", 0, joined.shape[0])
    return Chart(title, x, y, picture=coloured(joined, scale), scale=scale, cells=cells)


def grey_scale(images: Sequence[FloatArray]) -> ColourScale:
    found = np.concatenate([image[np.isfinite(image)] for image in images])
    low, high = np.quantile(found, [0.01, 0.99]).tolist() if found.size else (0.0, 1.0)
    return ColourScale(low, max(high, low + 1e-3), palette("linear_grey_10_95_c0"))


def coloured(values: FloatArray, scale: ColourScale) -> NDArray[np.uint32]:
    rgba = np.frombuffer(bytes.fromhex("".join(f"{colour[1:]}ff" for colour in scale.palette)), np.uint32)
    places = np.nan_to_num((values - scale.low) / (scale.high - scale.low)).clip(0, 1) * (rgba.size - 1)
    return np.where(np.isnan(values), np.uint32(0), rgba[places.round().astype(int)])
