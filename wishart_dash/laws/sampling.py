"""Random sample covariance matrices and their eigenvalues."""

import numpy as np
from numpy.typing import ArrayLike

from wishart_dash.errors import InputError
from wishart_dash.laws.bartlett import gram, triangular_factor, white_draws
from wishart_dash.laws.textures.base import Texture, check_texture
from wishart_dash.numerics import checks
from wishart_dash.numerics.arrays import ComplexArray, FloatArray, Seed, blocks
from wishart_dash.numerics.hermitian import diagonal, is_hermitian


def sample_covariance(
    sigma: ArrayLike, looks: float, size: int, texture: Texture | None = None, rng: Seed = None
) -> ComplexArray:
    """Draw `size` sample covariance matrices with mean `sigma`, shape (size, d, d).

    `looks` is any real number above rank - 1, or any whole number from 1 up. With a texture the matrices
    follow the product model τ·C. The same seed gives the same speckle with and without texture.
    """
    root = covariance_root(sigma)
    dimension, rank = root.shape
    looks, size = checks.sampler_looks(looks, rank), checks.whole(size, "size")
    texture, rng = check_texture(texture), checks.generator(rng)
    result = np.empty((size, dimension, dimension), dtype=complex)
    for part in blocks(size):
        white = triangular_factor(rank, looks, part.stop - part.start, rng)
        result[part] = gram(np.tensordot(root, white, axes=1))
    if texture is not None:
        result *= texture.rvs(size, rng)[:, None, None]
    return result


def sample_eigenvalues(
    eigenvalues: ArrayLike, looks: float, size: int, texture: Texture | None = None, rng: Seed = None
) -> FloatArray:
    """Draw the eigenvalues of `size` sample covariance matrices, shape (size, d), largest first."""
    truth = checks.eigenvalues(eigenvalues)
    rank = int(np.count_nonzero(truth))
    looks, size = checks.sampler_looks(looks, rank), checks.whole(size, "size")
    texture, rng = check_texture(texture), checks.generator(rng)
    result = np.zeros((size, truth.size))
    for part in blocks(size):
        draws = white_draws(rank, looks, part.stop - part.start, rng)
        result[part, :rank] = truth[0] * draws.eigenvalues(truth[:rank] / truth[0]).T
    if texture is not None:
        result *= texture.rvs(size, rng)[:, None]
    return result


def covariance_root(sigma: ArrayLike, name: str = "sigma") -> ComplexArray:
    """A factor F, shape (d, rank), with F·Fᴴ = sigma. Raises if sigma is no covariance matrix."""
    matrix = checks.matrices(sigma, name)
    if matrix.ndim != 2:
        raise InputError(f"{name} must be one d×d matrix, not shape {matrix.shape}.")
    if not np.isfinite(matrix).all():
        raise InputError(f"{name} holds NaN or infinite values.")
    if not is_hermitian(matrix):
        raise InputError(f"{name} is not Hermitian: each element must be the conjugate of its mirror image.")
    if not matrix.any():
        raise InputError(f"{name} is all zero, so there is no signal. Give a channel some power.")
    # Judging rank on the correlation matrix keeps a weak channel from passing for rounding.
    scale = np.sqrt(np.abs(diagonal(matrix)).astype(float))
    scale[scale == 0] = scale.max() or 1.0
    values, vectors = np.linalg.eigh(matrix.astype(complex) / np.outer(scale, scale))
    rounding = 32 * float(np.finfo(matrix.dtype).eps)
    if values[0] < -max(rounding, 1e-9):
        smallest = np.linalg.eigvalsh(matrix)[0]
        raise InputError(f"{name} is no covariance matrix: it has the negative eigenvalue {smallest:.3g}.")
    kept = values > rounding
    # The Hermitian root changes smoothly with sigma, so seeded pictures do too.
    root = vectors[:, kept] * np.sqrt(values[kept])
    return scale[:, None] * (root @ vectors.conj().T if kept.all() else root)
