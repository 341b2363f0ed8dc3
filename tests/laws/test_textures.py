import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import wishart_dash as wd

X = np.array([0.01, 0.4, 1, 2.5, 9])


@pytest.mark.parametrize(
    ("texture", "twin"),
    [
        (wd.GammaTexture(2.5), stats.gamma(2.5, scale=1 / 2.5)),
        (wd.InverseGammaTexture(5.5), stats.invgamma(5.5, scale=4.5)),
        (
            wd.GIGTexture(-1.5, 0.8),
            stats.geninvgauss(-1.5, 0.8, scale=special.kv(-1.5, 0.8) / special.kv(-0.5, 0.8)),
        ),
    ],
)
def test_textures_match_scipy(texture, twin):
    assert_allclose(texture.pdf(X), twin.pdf(X), rtol=1e-11)
    assert_allclose(texture.cdf(X), twin.cdf(X), atol=1e-8)
    found = [texture.mean(), texture.var(), texture.skewness(), texture.kurtosis() - 3]
    assert_allclose(found, twin.stats("mvsk"), rtol=1e-9)


def test_gig_tends_to_the_other_two():
    assert_allclose(wd.GIGTexture(3, 1e-9).cdf(X), wd.GammaTexture(3).cdf(X), atol=1e-10)
    assert_allclose(wd.GIGTexture(-3, 1e-9).cdf(X), wd.InverseGammaTexture(3).cdf(X), atol=1e-10)


def test_moments_that_do_not_exist_are_infinite():
    law = wd.SampleEigenvalue([2, 1], 4, texture=wd.InverseGammaTexture(2))
    assert law.mean() == pytest.approx(wd.SampleEigenvalue([2, 1], 4).mean())
    assert law.var() == law.moment(3) == law.kurtosis() == np.inf


def test_textured_intensities_are_the_classical_k_and_g0_laws():
    looks, alpha, lam = 4, 1.7, 2.2
    z = looks * alpha * X
    k = 2 * z ** ((alpha + looks) / 2) * special.kv(alpha - looks, 2 * z**0.5) / X
    k /= special.gamma(alpha) * special.gamma(looks)
    assert_allclose(wd.Intensity(1, looks, wd.GammaTexture(alpha)).pdf(X), k, rtol=1e-11)
    g0, far = stats.f(2 * looks, 2 * lam, scale=(lam - 1) / lam), np.append(X, 1e5)
    assert_allclose(wd.Intensity(1, looks, wd.InverseGammaTexture(lam)).sf(far), g0.sf(far), rtol=1e-10)


def test_the_density_at_zero_is_its_limit():
    assert wd.Intensity(2, 1).pdf(0) == pytest.approx(0.5)
    assert wd.Intensity(2, 0.5).pdf(0) == np.inf
    assert wd.Intensity(2, 3).pdf(0) == 0


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: wd.GammaTexture(0), "alpha"),
        (lambda: wd.InverseGammaTexture(1), "above 1"),
        (lambda: wd.GIGTexture(1, -1), "w of a GIG"),
        (lambda: wd.GIGTexture(np.nan, 1), "finite"),
        (lambda: wd.Intensity(1, 4, "k"), "texture must be"),
    ],
)
def test_bad_shapes_are_named(build, cause):
    with pytest.raises(wd.InputError, match=cause):
        build()


@pytest.mark.parametrize("looks", [3, 900, 1e5])
@pytest.mark.parametrize("unit", [1e-140, 1e140])
def test_the_shape_of_a_gamma_law_in_any_units_and_at_any_width(looks, unit):
    for law in (wd.Intensity(unit, looks), wd.SampleEigenvalue([unit], looks)):
        found = [law.var() / unit**2, law.skewness(), law.kurtosis()]
        assert_allclose(found, [1 / looks, 2 / looks**0.5, 3 + 6 / looks], rtol=1e-5)
