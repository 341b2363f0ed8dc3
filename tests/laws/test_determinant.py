import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, special, stats

import wishart_dash as wd
from tests.support import SIGMA, assert_follows, assert_mean, outer_products, reference

TEXTURES = [None, wd.GammaTexture(2), wd.InverseGammaTexture(3), wd.GIGTexture(-1, 0.5)]
LOGARITHMS = {
    "one look": wd.LogDistance(1, 1, base=2),
    "fewest looks": wd.LogDistance(3, 2.3),
    "most looks": wd.Dispersion(6, 1000),
    "tiny units": wd.LogDeterminant(1e-100 * np.eye(6), 9, wd.InverseGammaTexture(1.1)),
    "rough at most looks": wd.Contrast(3, 1000, wd.GammaTexture(0.3)),
    "contrast": wd.Contrast(2, 4, wd.GIGTexture(2, 3)),
}


@pytest.mark.parametrize("case", reference("log_distance"), ids=lambda c: f"{c['dimension']}-{c['looks']}")
def test_reference_values(case):
    law = wd.LogDistance(case["dimension"], case["looks"])
    assert_allclose(law.pdf(case["x"]), case["pdf"], rtol=0, atol=1e-9)
    assert_allclose(law.cdf(case["x"]), case["cdf"], rtol=0, atol=1e-9)


@pytest.mark.parametrize("texture", TEXTURES, ids=repr)
def test_all_six_laws_describe_plain_simulation(texture):
    scale = texture.rvs(20_000, rng=3) if texture else 1
    determinants = np.linalg.det(outer_products(SIGMA, 4, 20_000)).real * scale**3
    logs, truth = np.log(determinants), np.linalg.det(SIGMA).real
    assert_follows(determinants, wd.Determinant(SIGMA, 4, texture))
    assert_follows(determinants / truth, wd.DeterminantRatio(3, 4, texture))
    for values, law in [
        (logs, wd.LogDeterminant(SIGMA, 4, texture)),
        (np.log2(determinants / truth), wd.LogDistance(3, 4, texture, base=2)),
        (logs - logs.mean(), wd.Dispersion(3, 4, texture)),
        (logs[::2] - logs[1::2], wd.Contrast(3, 4, texture)),
    ]:
        assert_follows(values, law)
        assert_mean(values, law.mean())
        assert_mean(values**2, law.moment(2))


@pytest.mark.parametrize(("d", "looks", "alpha"), [(3, 4, 2), (6, 5.3, 0.3), (2, 1000, 50)])
def test_textured_laws_invert_their_characteristic_functions(d, looks, alpha):
    def log_characteristic(t):
        shapes = looks - np.arange(d)
        speckle = (special.loggamma(shapes + 1j * t) - special.gammaln(shapes)).sum()
        texture = special.loggamma(alpha + 1j * t * d) - special.gammaln(alpha)
        return speckle + texture - 1j * t * d * math.log(looks * alpha)

    def density(x, log_function):
        return (
            integrate.quad(lambda t: np.exp(log_function(t) - 1j * t * x).real, 0, 40, limit=500)[0] / np.pi
        )

    for x in (-2.0, 0.3):
        expected = density(x, log_characteristic)
        assert wd.LogDistance(d, looks, wd.GammaTexture(alpha)).pdf(x) == pytest.approx(expected, abs=1e-9)
        expected = density(x, lambda t: 2 * log_characteristic(t).real)
        assert wd.Contrast(d, looks, wd.GammaTexture(alpha)).pdf(x) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(("looks", "x"), [(4, -18), (4, 4), (2.001, -5000), (2.001, 1)])
def test_far_tails_keep_their_digits(looks, x):
    with mpmath.workdps(30):
        shapes = [mpmath.mpf(looks) - i for i in range(3)]
        exact = mpmath.meijerg([[], []], [shapes, []], mpmath.exp(x) * looks**3) / mpmath.fprod(
            map(mpmath.gamma, shapes)
        )
    assert wd.LogDistance(3, looks).pdf(x) == pytest.approx(float(exact), rel=1e-9, abs=0)


def test_one_channel_gives_the_classical_sar_laws():
    x, ln2 = np.linspace(-6, 3, 19), math.log(2)
    one_look = wd.LogDistance(1, 1, base=2)
    assert_allclose(one_look.pdf(x), 2**x * np.exp(-(2**x)) * ln2)
    assert one_look.mean() == pytest.approx(-np.euler_gamma / ln2)
    assert one_look.var() == pytest.approx(np.pi**2 / 6 / ln2**2)
    assert one_look.moment(2) == pytest.approx(4.1172, abs=5e-5)
    assert_allclose(wd.Contrast(1, 1, base=2).pdf(x), 2**x / (1 + 2**x) ** 2 * ln2)
    assert_allclose(wd.Contrast(1, 4).cdf(x), stats.f(8, 8).cdf(np.exp(x)))
    assert_allclose(wd.Dispersion(1, 4).pdf(x), stats.loggamma(4).pdf(x + special.digamma(4)))
    assert_allclose(wd.Determinant([[2]], 4).pdf(np.exp(x)), stats.gamma(4, scale=0.5).pdf(np.exp(x)))


def test_moments_of_the_determinant():
    law = wd.Determinant(np.diag([3, 2, 1]), 5)
    assert law.mean() == pytest.approx(6 * 5 * 4 * 3 / 5**3)
    assert law.var() == pytest.approx(36 * (30 * 20 * 12 - 60**2) / 5**6)
    heavy = wd.DeterminantRatio(3, 5, wd.InverseGammaTexture(2.5))
    assert (heavy.mean(), heavy.var(), heavy.skewness()) == (math.inf,) * 3
    assert wd.DeterminantRatio(3, 5, wd.InverseGammaTexture(4)).var() == math.inf


@pytest.mark.parametrize("law", LOGARITHMS.values(), ids=LOGARITHMS)
def test_a_logarithm_keeps_the_contract_of_a_law(law):
    x, step = np.linspace(law.ppf(1e-14), law.isf(1e-14), 2001, retstep=True)
    mass, z = law.pdf(x) * step, (x - law.mean()) / law.var() ** 0.5
    expected = [1, 0, 1, law.skewness(), law.kurtosis()]
    assert_allclose([mass @ z**order for order in range(5)], expected, atol=1e-7)
    assert mass @ x**3 == pytest.approx(law.moment(3), rel=1e-7, abs=1e-6)
    q = np.array([1e-12, 1e-4, 0.5, 0.9])
    assert_allclose([law.sf(law.isf(q)), law.cdf(law.ppf(q))], [q, q], rtol=1e-7)
    assert_allclose(law.cdf(x[::100]) + law.sf(x[::100]), 1, atol=1e-12)
    assert_follows(law.rvs(20_000, rng=1), law)
    assert_allclose(law.cdf([-np.inf, -1e300, -1e9, 1e9, 1e300, np.inf]), [0, 0, 0, 1, 1, 1], atol=1e-12)
    assert_array_equal(law.ppf([0, 1]), [-np.inf, np.inf])
    for method in (law.pdf, law.cdf, law.sf, law.ppf, law.isf):
        assert isinstance(method(0.5), float)
        assert method(np.full((2, 3), 0.5)).shape == (2, 3)


def test_bad_arguments_are_named():
    for call, cause in [
        (lambda: wd.LogDistance(3, 2), "above 2"),
        (lambda: wd.LogDistance(7, 20), "dimension must be at most 6"),
        (lambda: wd.LogDistance(3, 4, base=1), "base"),
        (lambda: wd.LogDistance(3, 4).moment(0.5), "whole number"),
        (lambda: wd.LogDistance(3, 4).pdf(np.nan), "NaN"),
        (lambda: wd.Determinant(np.diag([1, 0]), 4), "singular"),
        (lambda: wd.Contrast(3, 2 + 1e-7), "too wide"),
    ]:
        with pytest.raises(wd.InputError, match=cause):
            call()
