"""The compute layer against plain NumPy, side by side."""

import itertools

import numpy as np

import wishart_dash as wd
from tests.benchmarks.timing import side_by_side
from tests.support import SIGMA
from wishart_dash.dashboard.links import state_of

# Every call gets looks of its own, so that no cache helps.
NUDGES = (k * 1e-6 for k in itertools.count(1))


def pdfs(eigenvalues, looks):
    x, looks = np.linspace(0.01, 3 * max(eigenvalues), 256), looks + next(NUDGES)
    return [wd.SampleEigenvalue(eigenvalues, looks, k + 1).pdf(x) for k in range(len(eigenvalues))]


def plain_draws(looks, size=200_000):
    rng = np.random.default_rng(0)
    k = rng.standard_normal((size, 3, looks, 2)).view(complex)[..., 0] * np.sqrt([[3], [2], [1]])
    return np.linalg.eigvalsh(k @ k.conj().swapaxes(1, 2) / (2 * looks))


def plain_decomposition(matrices):
    values, vectors = np.linalg.eigh(matrices)
    shares = values / values.sum(axis=1, keepdims=True)
    return (
        -(shares * np.log(shares)).sum(axis=1) / np.log(3),
        (values[:, 1] - values[:, 0]) / (values[:, 1] + values[:, 0]),
        np.degrees((shares * np.arccos(np.abs(vectors[:, 0]))).sum(axis=1)),
    )


def surface():
    return list(state_of(f"page=bias&looks={9 + next(NUDGES)}").request().results())


def main():
    for eigenvalues in ([3, 2, 1], [1, 1, 1], [3, 1, 1], [6, 5, 4, 3, 2, 1], [1] * 6):
        times = side_by_side(
            *(lambda each=eigenvalues, looks=looks: pdfs(each, looks) for looks in (8, 1000)), rounds=15
        )
        print(
            f"All pdfs of {eigenvalues}: {1e3 * times[0]:.1f} ms at 8 looks, {1e3 * times[1]:.1f} ms at 1000"
        )
    ours, many, plain = side_by_side(
        *(
            lambda looks=looks: wd.sample_eigenvalues([3, 2, 1], looks, 200_000, rng=0)
            for looks in (16, 1000)
        ),
        lambda: plain_draws(16),
    )
    print(
        f"200,000 draws: {1e3 * ours:.0f} ms, and {1e3 * many:.0f} ms at 1000 looks; plain "
        f"{1e3 * plain:.0f} ms, {plain / ours:.1f}×"
    )
    matrices = wd.sample_covariance(SIGMA, 4, 10**6, rng=0)
    ours, plain = side_by_side(lambda: wd.h_a_alpha(matrices), lambda: np.linalg.eigh(matrices))
    errors = np.abs(np.subtract(wd.h_a_alpha(matrices), plain_decomposition(matrices))).max(axis=1)
    print(
        f"H, A and α of a million pixels: {1e3 * ours:.0f} ms; eigh alone {1e3 * plain:.0f} ms, "
        f"{plain / ours:.1f}×; "
        "worst errors {:.0e}, {:.0e} and {:.0e}°".format(*errors)
    )
    print(f"A new bias surface, with its curve: {1e3 * side_by_side(surface, rounds=9)[0]:.0f} ms")


if __name__ == "__main__":
    main()
