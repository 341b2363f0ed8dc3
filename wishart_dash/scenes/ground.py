"""Idealised coherency matrices of common kinds of ground, for presets and simulated scenes."""

from dataclasses import dataclass

import numpy as np

from wishart_dash.numerics.arrays import ComplexArray


@dataclass(frozen=True)
class Mechanisms:
    """Eigenvalues, and two angles in degrees that turn the Pauli axes into the eigenvectors."""

    eigenvalues: tuple[float, ...]
    # The alpha angle of the strongest mechanism: 0° is a surface, 45° a dipole, 90° a double bounce.
    alpha: float
    # Turns double bounce into cross-polar power.
    beta: float = 0.0

    def eigenvectors(self, dimension: int = 3) -> ComplexArray:
        vectors = np.eye(dimension, dtype=complex)
        for axis, angle in list(enumerate(np.radians([self.alpha, self.beta])))[: dimension - 1]:
            turn = np.eye(dimension)
            turn[axis : axis + 2, axis : axis + 2] = [
                [np.cos(angle), -np.sin(angle)],
                [np.sin(angle), np.cos(angle)],
            ]
            vectors = turn @ vectors
        return vectors

    def coherency(self) -> ComplexArray:
        vectors = self.eigenvectors()
        return (vectors * self.eigenvalues) @ vectors.conj().T


GROUND = {
    "sea": Mechanisms((1, 0.04, 0.02), 15, 5),
    "field": Mechanisms((2, 0.5, 0.15), 25, 15),
    "forest": Mechanisms((2, 1.3, 0.9), 35, 75),
    "urban": Mechanisms((6, 2.2, 0.4), 70, 10),
}
