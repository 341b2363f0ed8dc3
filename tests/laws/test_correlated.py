import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

import wishart_dash as wd
from tests.support import assert_follows, gaussian


@pytest.mark.parametrize(
    ("truth", "looks", "rho"),
    [([3, 2, 1], 5, 0.7), ([1, 1, 1], 9, 0.9), ([3, 2, 1], 2, 0.3), ([2], 4, 0.5), ([1] * 6, 12, 0.4j)],
)
def test_agreement_with_outer_products_of_correlated_looks(truth, looks, rho):
    correlation = toeplitz(rho ** np.arange(looks))
    white = gaussian((20_000, len(truth), looks), np.random.default_rng(0))
    vectors = np.sqrt(truth)[:, None] * white @ np.linalg.cholesky(correlation).T
    matrices = vectors @ vectors.conj().swapaxes(1, 2) / looks
    law = wd.CorrelatedLooksEigenvalue(truth, correlation)
    assert_follows(np.linalg.eigvalsh(matrices)[:, -1], law)
    assert law.effective_looks == pytest.approx(truth[0] ** 2 / matrices[:, 0, 0].real.var(), rel=0.05)


@pytest.mark.parametrize(
    ("truth", "looks"), [([3, 2, 1], 3), ([1, 1, 1], 100), ([1, 0.99, 0.9, 1e-6], 9), ([1] * 6, 6)]
)
def test_uncorrelated_looks_give_the_wishart_law_far_into_the_tail(truth, looks):
    law, plain = wd.CorrelatedLooksEigenvalue(truth, np.eye(looks)), wd.SampleEigenvalue(truth, looks)
    x = plain.isf([1e-15, 1e-9, 0.01, 0.5, 0.999])
    assert_allclose(law.sf(x), plain.sf(x), rtol=1e-8)
    assert_allclose(law.pdf(x), plain.pdf(x), rtol=1e-6)


def test_the_far_tail_matches_the_determinant_in_high_precision():
    truth, correlation = [3, 2, 1], toeplitz(0.8 ** np.arange(5))
    with mpmath.workdps(60):
        weights = [mpmath.mpf(value) / 5 for value in np.linalg.eigvalsh(correlation)]
        shares = [mpmath.fprod(a / (a - b) for b in weights if b != a) for a in weights]

        def entry(y, m):
            return sum(
                c * mpmath.quad(lambda t, w=w: (y - t) ** m * mpmath.exp(-t / w) / w, [0, y])
                for c, w in zip(shares, weights, strict=True)
            )

        y = [mpmath.mpf(60) / value for value in truth]
        cdf = mpmath.det([[entry(each, m) for m in range(3)] for each in y]) / mpmath.det(
            [[each**m for m in range(3)] for each in y]
        )
        expected = float(1 - cdf)
    assert expected < 1e-10
    assert_allclose(wd.CorrelatedLooksEigenvalue(truth, correlation).sf(60), expected, rtol=1e-7)


@pytest.mark.parametrize("correlation", [np.ones(3), [[1, 2], [2, 1]], [[2, 0], [0, 2]], np.eye(300), "high"])
def test_a_bad_correlation_matrix_is_refused(correlation):
    with pytest.raises(wd.InputError, match="correlation must be"):
        wd.CorrelatedLooksEigenvalue([1, 1], correlation)
