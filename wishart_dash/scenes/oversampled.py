"""A simulated scene whose single-look neighbours are correlated, as in an oversampled image."""

import math

import numpy as np

from wishart_dash.laws.bartlett import gram
from wishart_dash.laws.sampling import covariance_root
from wishart_dash.numerics.arrays import ComplexArray


def averaged_speckle(
    sigma: ComplexArray, side: int, window: int, correlation: float, rng: np.random.Generator
) -> ComplexArray:
    """side×side means of window×window single-look pixels, whose fields correlate as correlation^distance.

    Distance counts rows plus columns. The blocks are drawn independently of each other.
    """
    root, along = covariance_root(sigma), np.linalg.eigvalsh(_correlations(window, correlation))
    # In the eigenvectors of the correlation matrix, the looks are independent and unequal in power.
    amplitudes = np.sqrt(np.outer(along, along).reshape(-1, 1) / (2 * window**2))
    white = rng.standard_normal((root.shape[1], window**2, side**2, 2)).view(complex)[..., 0]
    return gram(np.tensordot(root, amplitudes * white, axes=1)).reshape(side, side, *sigma.shape)


def effective_looks(window: int, correlation: float) -> float:
    """The looks of a Wishart law with the same second moments."""
    return math.pow(window**2 / (_correlations(window, correlation) ** 2).sum(), 2)


def _correlations(window: int, correlation: float) -> np.ndarray:
    return correlation ** np.abs(np.subtract.outer(np.arange(window), np.arange(window)))
