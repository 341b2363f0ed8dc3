"""Which texture model fits a sample."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import param

from wishart_dash.dashboard.cache import Cache
from wishart_dash.dashboard.page import DRAWS, SPECTRUM, STEP_SECONDS, Page, Result, View
from wishart_dash.dashboard.parameters import Choice
from wishart_dash.dashboard.settings import Settings
from wishart_dash.errors import InputError
from wishart_dash.inference.comparison import REPLICATES, Candidate, Comparison, bootstrap, compare
from wishart_dash.inference.density import density_curve, empirical_cdf, histogram
from wishart_dash.inference.fitting import fitted_trace_law
from wishart_dash.inference.sample import Sample
from wishart_dash.laws.product import Intensity
from wishart_dash.laws.sampling import sample_covariance
from wishart_dash.laws.textures import FAMILY_LABELS
from wishart_dash.laws.textures.base import describe_texture
from wishart_dash.plots import colours
from wishart_dash.plots.chart import Axis, Chart, bars, line
from wishart_dash.plots.densities import density_chart
from wishart_dash.plots.tables import comparison_table, looks_text

_TRACE = "tr(Σ⁻¹C)"
# A change of axis or of the shown family must not repeat the bootstrap.
_P_VALUES: Cache[dict[str, float]] = Cache(200)
_DASHES = ("solid", "solid", "solid", "dashdot")


class Options(param.Parameterized):
    scale = Choice(
        "log", {"log": "Logarithmic", "linear": "Linear"}, label="Axis", doc="Heavy tails need the logarithm."
    )


def compute(settings: Settings, options: Options) -> Iterator[Result]:
    sample, origin = _sample(settings)
    comparison = compare(sample, list(FAMILY_LABELS), fits=settings.region.fits if settings.region else None)
    by_family = {candidate.fit.family: candidate for candidate in comparison.candidates}
    shown, log = by_family.get(settings.fitted_family, comparison.best), options.scale == "log"
    charts = _densities(comparison, shown, log), _distributions(comparison, shown, log)
    cache = settings.region.results if settings.region else _P_VALUES
    key = replace(settings, region=None, clutter=None, fitted_family="")
    if known := cache.get(key):
        yield _result(comparison.with_p_values(known), charts, origin, None)
        return
    yield _result(comparison, charts, origin, 0.0)
    last, tested = time.monotonic(), comparison
    for done, tested in bootstrap(comparison, REPLICATES, settings.seed):
        if time.monotonic() - last > STEP_SECONDS:
            yield _result(tested, charts, origin, done)
            last = time.monotonic()
    cache.put(key, tested.p_values)
    yield _result(tested, charts, origin, None)


def _sample(settings: Settings) -> tuple[Sample, str]:
    if settings.region:
        return settings.region.sample, f"Data: {settings.region}, {settings.region.sample.size:,} pixels."
    if settings.rank < settings.dimension or not settings.has_law:
        raise InputError(
            "These matrices are singular, so they have no likelihood to fit. Make every eigenvalue positive "
            f"and use more than {settings.dimension - 1} looks."
        )
    texture = settings.texture
    truth = f"{texture.label} with {describe_texture(texture)}" if texture else "Wishart"
    matrices = sample_covariance(settings.sigma, settings.looks, settings.draws, texture, settings.seed)
    return Sample.of(
        matrices
    ), f"Simulated: {settings.draws:,} draws of {truth} at {looks_text(settings.looks)}."


def _result(comparison: Comparison, charts: tuple[Chart, ...], origin: str, progress: float | None) -> Result:
    method = (
        f"The p-value comes from {REPLICATES} samples simulated from the fit and refitted, so it is at least "
        f"{1 / (REPLICATES + 1):g}. The textbook p ignores the fitting and is far too kind."
    )
    notes = (origin, *comparison.notes, method)
    return Result(comparison.verdict, charts, comparison_table(comparison), notes, progress)


def _colour(family: str) -> str:
    return colours.series_colour(list(FAMILY_LABELS).index(family))


def _densities(comparison: Comparison, shown: Candidate, log: bool) -> Chart:
    counted = histogram(comparison.sample.traces(shown.fit.sigma), log)
    series = [bars("sample", counted.edges, counted.heights, colours.INK)]
    curves = []
    for index, candidate in enumerate(comparison.candidates):
        # Each family has its own Σ; scaling its law to the same mean puts all on one axis.
        fit = candidate.fit
        mean = np.trace(np.linalg.solve(shown.fit.sigma, fit.sigma)).real
        curves.append(
            density_curve(Intensity(mean, len(fit.sigma) * fit.looks, fit.texture), log, counted.edges)
        )
        dash = _DASHES[index % len(_DASHES)]
        series.append(line(candidate.label, curves[-1].x, curves[-1].y, _colour(fit.family), dash))
    return density_chart("The sample under each fitted pdf", _TRACE, series, [counted], curves)


def _distributions(comparison: Comparison, shown: Candidate, log: bool) -> Chart:
    traces, gap = comparison.sample.traces(shown.fit.sigma), shown.gap
    edges, steps = histogram(traces, log).edges, empirical_cdf(traces)
    axis = Axis(_TRACE, min(edges[0], gap.x) if log else 0, max(edges[-1], gap.x), log)
    x = np.union1d(np.geomspace(steps.x[0], steps.x[-1], 120), steps.x[::8])
    series = (
        line("sample", steps.x, steps.y, colours.INK, size=4),
        line(shown.label, x, fitted_trace_law(shown.fit).cdf(x), _colour(shown.fit.family), size=2),
        line(f"KS gap {gap.distance:.4f}", [gap.x] * 2, [gap.empirical, gap.model], colours.MARK, size=5),
    )
    marker = replace(line("", [gap.x] * 2, [0, 1], colours.MARK, "dotted", 1), alpha=0.7)
    probability = Axis("probability", 0, 1.02, fixed=True)
    return Chart(f"Empirical CDF against the {shown.label} fit", axis, probability, (*series, marker))


PAGE = Page(
    "fit",
    "Fit",
    "Which texture model fits this sample?",
    (
        View(
            "families",
            "The four families",
            compute,
            ("looks", "texture", *SPECTRUM, "fitted_family", "scale", *DRAWS),
            r"f(C) = \frac{L^{Ld}\,|C|^{L-d}}{\Gamma_d(L)\,|\Sigma|^L}\;"
            r"\mathrm{E}\!\left[\tau^{-dL} e^{-L\,\mathrm{tr}(\Sigma^{-1}C)/\tau}\right]",
            "Σ, the looks and the texture are fitted together by maximum likelihood, and the family with the "
            "least BIC is called best. KS is the largest gap between the two CDFs of tr(Σ⁻¹C). The axis uses "
            "the shown family's Σ. Source: Bouhlel and Méric, eqs. 9–22.",
            region="optional",
        ),
    ),
    Options,
)
