from itertools import combinations
from math import factorial, gamma, prod

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate

import wishart_dash as wd
from tests.support import assert_mean, plain_eigenvalues
from wishart_dash.numerics.quadrature import gauss_panels


def printed_density(x, truth, looks, leading_only=False):
    """López-Martínez et al. (2005), eqs. 36 and 47, as printed. It needs well separated eigenvalues."""
    x, truth, d = np.array(x, float), np.array(truth, float), len(truth)
    constant = looks ** (d * (2 * looks - d + 1) / 2) * prod(k ** (d - k) for k in range(1, d))
    constant /= prod(gamma(looks - i) * factorial(d - 1 - i) for i in range(d)) * np.prod(truth**looks)
    gaps = prod((x[i] - x[j]) / (1 / truth[j] - 1 / truth[i]) for i, j in combinations(range(d), 2))
    exponentials = np.exp(-looks * x / truth[:, None])
    last = exponentials.diagonal().prod() if leading_only else np.linalg.det(exponentials)
    return constant * np.prod(x ** (looks - d)) * gaps * last


@pytest.mark.parametrize(
    ("x", "truth", "looks"), [([4, 1.5, 0.4], [3, 2, 1], 8), ([2, 0.1], [1.8, 0.2], 2.5)]
)
def test_the_densities_are_the_printed_ones(x, truth, looks):
    joint = wd.JointEigenvalues(truth, looks)
    assert joint.pdf(x) == pytest.approx(printed_density(x, truth, looks), rel=1e-10)
    assert joint.asymptotic_pdf(x) == pytest.approx(printed_density(x, truth, looks, True), rel=1e-10)
    assert joint.pdf(x[::-1]) == 0


def box_rule(values):
    """Nodes and weights over the middle of each column of `values`, and which draws fall there."""
    low, high = np.quantile(values, [0.3, 0.7], axis=0)
    nodes, weights = gauss_panels(low, high)
    mesh = np.stack(np.meshgrid(*nodes, indexing="ij"), axis=-1)
    return mesh, prod(np.ix_(*weights)), ((values > low) & (values < high)).all(axis=1)


def test_the_joint_density_at_a_tie_matches_outer_products():
    mesh, weights, inside = box_rule(plain_eigenvalues([1, 1, 1], 4, 100_000))
    assert_mean(inside, (wd.JointEigenvalues([1, 1, 1], 4).pdf(mesh) * weights).sum())


@pytest.mark.parametrize(
    ("truth", "orders"),
    [([2, 1], (1, 2)), ([3, 2, 1], (1, 3)), ([1, 1, 1], (2, 3)), ([5, 4, 3, 2, 2], (2, 4))],
)
def test_pair_densities_match_outer_products(truth, orders):
    mesh, weights, inside = box_rule(plain_eigenvalues(truth, 6, 60_000)[:, np.array(orders) - 1])
    density = wd.JointEigenvalues(truth, 6).pair_pdf(mesh[..., 0], mesh[..., 1], orders)
    assert_mean(inside, (density * weights).sum())


@pytest.mark.parametrize(
    ("truth", "looks"), [([3, 2, 1], 3), ([3, 2, 1], 2.3), ([2, 1e-3], 500), ([4, 3, 2, 1], 6)]
)
def test_permutation_terms_sum_to_the_pdf(truth, looks):
    for order in (1, len(truth)):
        law = wd.SampleEigenvalue(truth, looks, order)
        x = law.ppf([0.1, 0.5, 0.99])
        terms = wd.JointEigenvalues(truth, looks).permutation_terms(x, order)
        assert len(terms) == factorial(len(truth))
        assert_allclose(sum(terms.values()), law.pdf(x), rtol=1e-7)


def test_the_leading_term_is_the_printed_one_integrated_and_takes_over_with_looks():
    expected = integrate.dblquad(
        lambda z, y: printed_density([4, y, z], [3, 2, 1], 8, True), 0, 4, 0, lambda y: y
    )[0]
    assert wd.JointEigenvalues([3, 2, 1], 8).asymptotic_marginal(4) == pytest.approx(expected, rel=1e-7)
    many = wd.JointEigenvalues([3, 2, 1], 500).asymptotic_marginal(3)
    assert many == pytest.approx(wd.SampleEigenvalue([3, 2, 1], 500).pdf(3), rel=1e-6)


def test_what_does_not_exist_says_why():
    with pytest.raises(wd.InputError, match="two are equal"):
        wd.JointEigenvalues([2, 2, 1], 5).permutation_terms([1.0])
    with pytest.raises(wd.InputError, match="different orders"):
        wd.JointEigenvalues([2, 2, 1], 5).pair_pdf(1, 1, (2, 2))
    with pytest.raises(wd.InputError, match=r"shape \(..., 3\)"):
        wd.JointEigenvalues([2, 2, 1], 5).pdf([2, 1])
