"""Snippets of the speckle page."""

from wishart_dash.dashboard.pages.speckle.walk import pixel_count
from wishart_dash.dashboard.snippets.script import Script, block


def _scene(script: Script) -> str:
    k, region = int(script.options.channel) - 1, script.settings.region
    if len(script.result.charts) < 2:
        return ""
    measured = f"""
        intensities = matrices[matrices.any(axis=(2, 3))][:, {k}, {k}].real
        print("deviation over mean", intensities.std() / intensities.mean())
    """
    exact = f"""
        law = wd.Intensity(sigma[{k}, {k}].real, looks, texture)
        print("pdf", x, {script.pdf})
    """
    if region:
        return block(measured, exact * region.is_fitted)
    return block(exact, 'print("deviation over mean", law.var() ** 0.5 / law.mean())')


def _walk(script: Script) -> str:
    count = pixel_count(script.settings, script.options)
    return block(f"""
        phases = np.random.default_rng(seed).random(({count}, scatterers))
        intensities = abs(np.exp(2j * np.pi * phases).sum(axis=1)) ** 2 / scatterers
        print("standard deviation", intensities.std())
        print("pdf with many scatterers", np.arange(1, 5), wd.Intensity(1, looks=1).pdf(np.arange(1, 5)))
    """)


def _matrix(script: Script) -> str:
    return block("""
        c = wd.sample_covariance(sigma, looks, draws, rng=seed)
        print("the first pixel's diagonal", c[0].diagonal().real)
        print("mean coherence", np.mean(abs(c[:, 0, 1]) / np.sqrt(c[:, 0, 0].real * c[:, 1, 1].real)))
    """)


SNIPPETS = {"scene": _scene, "walk": _walk, "matrix": _matrix}
