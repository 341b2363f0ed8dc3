import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

import wishart_dash as wd
from tests.support import SIGMA, assert_mean, outer_products
from wishart_dash.numerics.hypergeometric import log_matrix_0f1
from wishart_dash.numerics.quadrature import gauss_panels

LATER = np.array([[1.0, 0.2j, 0], [-0.2j, 3.0, 0.5], [0, 0.5, 0.7]])
JOINT = wd.pair_covariance(SIGMA, LATER, [0.9, 0.5, 0.2])


def isotropic_eigenvalues(d, looks, rho, size=200_000):
    joint = outer_products(np.kron([[1, rho], [rho, 1]], np.eye(d)), looks, size)
    return [np.linalg.eigvalsh(each)[:, ::-1] for each in (joint[:, :d, :d], joint[:, d:, d:])]


@pytest.mark.parametrize("b", [5.3, 40, 200, 1000])
@pytest.mark.parametrize(
    "x",
    [
        [3.0],
        [0, 0, 0],
        [2, 2, 2],
        [1e-3, 50, 1e7],
        [1e6, 1e6 + 1e-3, 1e6],
        [0, 4e8],
        [9e4] * 6,
        [0, 1, 1, 1e3, 1e5, 1.1e5],
    ],
    ids=str,
)
def test_the_hypergeometric_function_in_high_precision(b, x):
    d = len(x)
    with mpmath.workdps(400):
        points = [mpmath.mpf(value) + k * mpmath.mpf(10) ** -20 for k, value in enumerate(x, 1)]
        top = mpmath.matrix(
            [
                [p**k * mpmath.hyp0f1(mpmath.mpf(b) - d + 1 + k, p) / mpmath.hyp0f1(b, p) for k in range(d)]
                for p in points
            ]
        )
        bottom = mpmath.fprod(q - p for i, p in enumerate(points) for q in points[i + 1 :])
        expected = mpmath.log(mpmath.det(top) / bottom * mpmath.fprod(mpmath.hyp0f1(b, p) for p in points))
    assert log_matrix_0f1(b, np.array([x], dtype=float))[0] == pytest.approx(
        float(expected), rel=1e-11, abs=1e-9
    )


def test_the_sampler_has_the_mean_and_the_correlations_asked_for():
    pair = wd.DatePair(JOINT, 7.5)
    assert_allclose(pair.correlations, [0.9, 0.5, 0.2])
    assert_allclose([JOINT[:3, :3], JOINT[3:, 3:]], [SIGMA, LATER], atol=1e-12)
    assert_mean(pair.sample_joint(20_000, 0).real, JOINT.real)
    plain, ours = (
        wd.canonical_correlations(each)
        for each in (outer_products(JOINT, 8, 20_000), wd.DatePair(JOINT, 8).sample_joint(20_000, 0))
    )
    assert_mean(plain - ours, 0)
    one = outer_products(JOINT, 8, 1)[0]
    squares = np.linalg.eigvals(
        np.linalg.solve(one[:3, :3], one[:3, 3:]) @ np.linalg.solve(one[3:, 3:], one[3:, :3])
    ).real
    assert_allclose(wd.canonical_correlations([one, 0 * one]), [np.sort(squares)[::-1] ** 0.5, [np.nan] * 3])


@pytest.mark.parametrize(("pairing", "expected"), [(None, 0.79), ((3, 2, 1), 0.23)])
def test_the_maxima_depend_on_how_mechanisms_are_paired(pairing, expected):
    sigma = wd.pair_covariance(np.diag([3, 2, 1]), np.diag([3, 2, 1]), 0.9, pairing)
    first, second = (np.linalg.eigvalsh(each)[:, -1] for each in wd.DatePair(sigma, 9).sample(40_000, 0))
    assert np.corrcoef(first, second)[0, 1] == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(("looks", "scale"), [(4, 0.5), (300, 0.12)])
def test_the_joint_density_reweighs_independent_dates_into_correlated_ones(looks, scale):
    sigma = wd.pair_covariance(SIGMA, LATER, scale * np.array([0.9, 0.6, 0.6]))
    first, second = (
        wd.sample_covariance(SIGMA, looks, 20_000, rng=0),
        wd.sample_covariance(LATER, looks, 20_000, rng=1),
    )
    alone = wd.log_density(first, SIGMA, looks) + wd.log_density(second, LATER, looks)
    weights = np.exp(wd.DatePair(sigma, looks).log_density(first, second) - alone)
    assert_mean(weights, 1)
    assert_mean(
        weights * (first - SIGMA)[:, 0, 0].real * (second - LATER)[:, 1, 1].real,
        abs(sigma[0, 4]) ** 2 / looks,
    )
    assert_allclose(
        wd.DatePair(wd.pair_covariance(SIGMA, LATER, 0), looks).log_density(first[:5], second[:5]), alone[:5]
    )


def test_the_joint_density_is_symmetric_in_the_dates_at_many_looks():
    sigma, swap = wd.pair_covariance(SIGMA, LATER, 0.97), [3, 4, 5, 0, 1, 2]
    first, second = wd.DatePair(sigma, 1000).sample(5, 0)
    forward = wd.DatePair(sigma, 1000).log_density(first, second)
    assert_allclose(
        wd.DatePair(sigma[np.ix_(swap, swap)], 1000).log_density(second, first), forward, rtol=1e-9
    )
    assert wd.DatePair(sigma, 1000).log_density(-SIGMA, LATER) == -np.inf


def test_the_determinant_ratio():
    joint, truth = outer_products(JOINT, 9, 100_000), (np.linalg.det(SIGMA) / np.linalg.det(LATER)).real
    plain = (np.linalg.det(joint[:, :3, :3]) / np.linalg.det(joint[:, 3:, 3:])).real
    assert_mean(plain, wd.DatePair(JOINT, 9).determinant_ratio_mean())
    assert_mean(wd.unbiased_determinant_ratio(joint, 9), truth)
    assert plain.mean() > 1.25 * truth
    assert wd.DatePair(JOINT, 3).determinant_ratio_mean() == math.inf


def test_the_maxima_of_an_isotropic_pair():
    assert_allclose(
        np.diag(wd.IsotropicPair(3, 6, 0.8).cdf([1.5, 2], [1.5, 1.6])), [0.1425, 0.3131], atol=5e-5
    )


@pytest.mark.parametrize(("d", "looks", "rho"), [(1, 1, 0.5), (3, 3, 0.97), (3, 6, 0), (4, 12, 0.8)])
def test_every_order_of_an_isotropic_pair_against_simulation(d, looks, rho):
    (first, second), law = isotropic_eigenvalues(d, looks, rho, 50_000), wd.IsotropicPair(d, looks, rho)
    for order in range(1, d + 1):
        x, y = (
            np.quantile(first[:, order - 1], [0.2, 0.7]),
            np.quantile(second[:, order - 1], [0.3, 0.6, 0.95]),
        )
        assert_mean(
            (first[:, order - 1, None] <= x)[:, :, None] * (second[:, order - 1, None] <= y)[:, None],
            law.cdf(x, y, order),
        )


@pytest.mark.parametrize(("d", "looks", "rho"), [(3, 2.3, 0.6), (6, 1000, 0.97), (2, 50, 0.01)])
def test_an_isotropic_pair_has_the_exact_marginals(d, looks, rho):
    law, marginal = wd.IsotropicPair(d, looks, rho), wd.SampleEigenvalue([1] * d, looks)
    x, edges = marginal.ppf([0.05, 0.5, 0.99]), np.linspace(marginal.ppf(1e-11), marginal.isf(1e-11), 40)
    assert_allclose(law.cdf(x, np.inf), [0.05, 0.5, 0.99], atol=1e-9)
    nodes, weights = (each.ravel() for each in gauss_panels(edges[:-1], edges[1:]))
    assert_allclose(law.maxima_pdf(x, nodes) @ weights, marginal.pdf(x), rtol=1e-7)


@pytest.mark.parametrize("rho", [0, 0.5, 0.9])
def test_equation_14_integrates_to_the_law_of_the_second_eigenvalues(rho):
    law = wd.IsotropicPair(2, 5, rho)
    nodes, weights = (each[0] for each in gauss_panels(np.zeros(1), np.ones(1), 14))
    for x, y in ((1.4, 1.6), (0.5, 0.8)):
        values = [[law.conditional_pdf([1.4, x * a], [1.6, y * b]) for b in nodes] for a in nodes]
        assert x * y * weights @ values @ weights == pytest.approx(law.second_cdf(x, y, (1.4, 1.6)), rel=1e-6)
    assert law.second_cdf(9, 9, (1.4, 1.6)) == pytest.approx(1)


def test_one_channel_is_kibbles_law():
    x, y, r = 0.7, 1.2, 0.64
    bessel = special.iv(3, 8 * math.sqrt(r * x * y) / (1 - r))
    expected = 4**5 * (x * y / r) ** 1.5 / (6 * (1 - r)) * math.exp(-4 * (x + y) / (1 - r)) * bessel
    law = wd.IsotropicPair(1, 4, 0.8)
    found = (
        law.pdf([x], [y]),
        law.maxima_pdf(x, y),
        math.exp(wd.DatePair([[1, 0.8], [0.8, 1]], 4).log_density([[x]], [[y]])),
    )
    assert found == pytest.approx([expected] * 3)


def test_bad_arguments_are_named():
    for call, cause in [
        (lambda: wd.pair_covariance(SIGMA, np.eye(2), 0.5), "same size"),
        (lambda: wd.pair_covariance(SIGMA, LATER, [0.5, 0.5]), "one for each"),
        (lambda: wd.pair_covariance(SIGMA, LATER, 1), "at most 0.999"),
        (lambda: wd.pair_covariance(SIGMA, LATER, 0.5, (1, 1, 2)), "each of 1 to 3 once"),
        (lambda: wd.DatePair(SIGMA, 4), "2d×2d"),
        (lambda: wd.DatePair(JOINT, 4.5).sample(3), "more than 5 looks, or a whole number"),
        (lambda: wd.unbiased_determinant_ratio(JOINT, 5), "at least 6"),
    ]:
        with pytest.raises(wd.InputError, match=cause):
            call()
