import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import wishart_dash as wd
from tests.support import assert_follows, assert_mean, plain_eigenvalues, reference


@pytest.mark.parametrize(
    "case", reference("eigenvalue_laws"), ids=lambda c: f"{c['eigenvalues']} {c['looks']}"
)
def test_reference_values(case):
    x = np.array(case["x"])
    for k, sf in enumerate(case["sf"]):
        law = wd.SampleEigenvalue(case["eigenvalues"], case["looks"], order=k + 1)
        assert_allclose(law.sf(x), sf, rtol=0, atol=1e-9)
        assert_allclose(law.sf(x), sf, rtol=1e-7, atol=1e-24)
        assert_allclose(x * law.pdf(x), x * case["pdf"][k], rtol=0, atol=1e-9)
        assert law.mean() == pytest.approx(case["mean"][k], rel=1e-6, abs=0)
        assert law.var() == pytest.approx(case["var"][k], rel=1e-5, abs=0)


@pytest.mark.parametrize("seed", range(60))
def test_identities_hold_wherever_a_user_can_go(seed):
    rng = np.random.default_rng(seed)
    d = seed % 6 + 1
    gaps = rng.choice([0, 1e-9, 1e-3, 0.03, 0.2, 0.7, 3, 13.8], d) * rng.uniform(0.5, 1, d)
    truth = np.exp(-np.cumsum(gaps)) * 10.0 ** rng.integers(-30, 30)
    looks = rng.choice([d - 0.999, d - 0.7, d, d + 3.5, 30, 200, 1000])
    laws = [wd.SampleEigenvalue(truth, looks, k + 1) for k in range(d)]
    assert_allclose(sum(law.mean() for law in laws), truth.sum(), rtol=1e-9)
    assert_allclose(sum(law.moment(2) for law in laws), truth @ truth + truth.sum() ** 2 / looks, rtol=1e-9)
    x = np.outer(truth, np.exp(np.array([-2, 0, 1]) / max(looks, 1) ** 0.5)).ravel()
    tails = np.array([law.sf(x) for law in laws])
    assert_allclose(tails + [law.cdf(x) for law in laws], 1, atol=1e-9)
    assert (np.diff(tails, axis=0) < 1e-9).all()


@pytest.mark.parametrize(
    ("truth", "looks"), [([3, 2, 1], 3), ([1, 1], 5), ([2, 2, 0.5, 0], 3), ([6, 5, 4, 3, 2, 1], 7)]
)
@pytest.mark.parametrize("textured", [False, True])
def test_agreement_with_outer_products(truth, looks, textured):
    values = plain_eigenvalues(truth, looks, 20_000)
    if textured:
        values = values * np.random.default_rng(1).gamma(1.5, 1 / 1.5, (20_000, 1))
    for k in range(np.count_nonzero(truth)):
        assert_follows(
            values[:, k], wd.SampleEigenvalue(truth, looks, k + 1, wd.GammaTexture(1.5) if textured else None)
        )


def test_the_smallest_of_a_square_white_matrix_is_exponential():
    law, x = wd.SampleEigenvalue([1] * 5, 5, order=5), np.array([1e-9, 0.01, 0.3, 2])
    assert_allclose(law.sf(x), np.exp(-25 * x), rtol=1e-9)
    assert_allclose(law.cdf(x), -np.expm1(-25 * x), rtol=1e-9)


def test_rank_one_is_a_gamma_law_down_to_one_look():
    law, x = wd.SampleEigenvalue([0, 3, 0], 1), np.array([1e-30, 1, 200])
    assert_allclose([law.cdf(x), law.sf(x)], [stats.expon.cdf(x / 3), stats.expon.sf(x / 3)], rtol=1e-10)


def test_skewness_and_kurtosis_match_outer_products():
    law = wd.SampleEigenvalue([1.2, 0.8], 3)
    z = (plain_eigenvalues([1.2, 0.8], 3, 200_000)[:, 0] - law.mean()) / law.var() ** 0.5
    assert_mean(z**3, law.skewness())
    assert_mean(z**4, law.kurtosis())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([3, 2, 1], 2), "must be above 2"),
        (([0, 0, 0], 4), "All eigenvalues are zero"),
        (([3, -1], 4), "not negative"),
        (([3, 0, 0], 4, 2), "always 0"),
        (([3, 2], 4, 3), "at most 2"),
        (([1] * 7, 9), "1 to 6"),
        (([3, 2], np.nan), "finite"),
        (([1, 1e-40], 4), "Set the smallest to 0"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(wd.InputError, match=cause):
        wd.SampleEigenvalue(*arguments)
