"""EM for the K law as in the paper, with SciPy's Bessel function: a check, and a baseline for speed."""

import numpy as np
from scipy import optimize, special


def em_steps(matrices, looks, alpha):
    """Yields the log-likelihood, looks and α, starting from the mean matrix and the given values."""
    d, sigma, log_det = matrices.shape[-1], matrices.mean(axis=0), np.linalg.slogdet(matrices)[1].mean()
    flat, steps = matrices.reshape(len(matrices), -1), np.arange(d)
    while True:
        s, order = looks * (flat @ np.linalg.inv(sigma).T.ravel()).real, alpha - d * looks
        w, eta = 2 * np.sqrt(alpha * s), np.sqrt(s / alpha)
        bessel, below = special.kve(order, w), special.kve(order - 1, w)
        mixing = np.log(2 * bessel) - w + alpha * np.log(alpha) + order * np.log(eta) - special.gammaln(alpha)
        speckle = looks * (d * np.log(looks) - np.linalg.slogdet(sigma)[1]) + (looks - d) * log_det
        speckle -= d * (d - 1) / 2 * np.log(np.pi) + special.gammaln(looks - steps).sum()
        yield len(flat) * (speckle + mixing.mean()), looks, alpha

        slope = np.log(special.kve(order + 1e-3, w) / special.kve(order - 1e-3, w)) / 2e-3
        mean, mean_log = np.mean(eta * (below / bessel + 2 * order / w)), np.mean(np.log(eta) + slope)
        sigma = (below / bessel / eta @ flat).reshape(d, d) / len(flat)
        gap = np.linalg.slogdet(sigma)[1] - log_det + d * mean_log
        looks = optimize.brentq(
            lambda x, gap=gap: d * np.log(x) - special.digamma(x - steps).sum() - gap, d - 0.999, 1e4
        )
        alpha = optimize.brentq(
            lambda x, c=mean - mean_log - 1: np.log(x) - special.digamma(x) - c, 1e-3, 1e6
        )
