"""The four families fitted and tested."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wishart_dash.dashboard.cache import Cache
from wishart_dash.dashboard.page import Result, View, paced
from wishart_dash.dashboard.pages.fit.options import SAMPLE, TRACE, Options, law_on_axis
from wishart_dash.dashboard.samples import sample_of
from wishart_dash.dashboard.settings import Settings
from wishart_dash.inference.comparison import REPLICATES, Candidate, Comparison, bootstrap, compare
from wishart_dash.inference.density import density_curve, empirical_cdf, histogram
from wishart_dash.inference.fitting import fitted_trace_law
from wishart_dash.laws.textures import FAMILY_LABELS
from wishart_dash.plots import colours
from wishart_dash.plots.chart import Axis, Chart, bars, line
from wishart_dash.plots.densities import cdf_chart, density_chart
from wishart_dash.plots.tables import comparison_table

# A change of axis or of the shown family must not repeat the bootstrap.
_P_VALUES: Cache[dict[str, float]] = Cache(200)


def _compute(settings: Settings, options: Options) -> Iterator[Result]:
    sample, origin = sample_of(settings)
    comparison = compare(sample, list(FAMILY_LABELS), fits=settings.region.fits if settings.region else None)
    by_family = {candidate.fit.family: candidate for candidate in comparison.candidates}
    shown, log = by_family.get(settings.fitted_family, comparison.best), options.scale == "log"
    charts = _densities(comparison, shown, log), _distributions(comparison, shown, log)
    cache = settings.region.results if settings.region else _P_VALUES
    key = replace(settings, region=None, clutter=None, filtered=None, fitted_family="")
    if known := cache.get(key):
        yield _result(comparison.with_p_values(known), charts, origin, None)
        return
    yield _result(comparison, charts, origin, 0.0)
    tested = comparison
    for done, tested in paced(bootstrap(comparison, REPLICATES, settings.seed)):
        yield _result(tested, charts, origin, done)
    cache.put(key, tested.p_values)
    yield _result(tested, charts, origin, None)


def _result(comparison: Comparison, charts: tuple[Chart, ...], origin: str, progress: float | None) -> Result:
    method = (
        f"The p-value comes from {REPLICATES} samples simulated from the fit and refitted, so it is at "
        f"least {1 / (REPLICATES + 1):g}. The textbook p ignores the fitting and is far too kind. ± is a "
        "standard error, for independent pixels."
    )
    notes = (origin, *comparison.notes, method)
    return Result(comparison.verdict, charts, comparison_table(comparison), notes, progress)


def _densities(comparison: Comparison, shown: Candidate, log: bool) -> Chart:
    counted = histogram(comparison.sample.traces(shown.fit.sigma), log)
    series = [bars("sample", counted.edges, counted.heights, colours.INK)]
    curves = []
    for candidate in comparison.candidates:
        curves.append(density_curve(law_on_axis(candidate.fit, shown.fit), log, counted.edges))
        series.append(
            line(candidate.label, curves[-1].x, curves[-1].y, *colours.family_style(candidate.fit.family))
        )
    return density_chart("The sample under each fitted pdf", TRACE, series, [counted], curves)


def _distributions(comparison: Comparison, shown: Candidate, log: bool) -> Chart:
    traces, gap = comparison.sample.traces(shown.fit.sigma), shown.gap
    edges, steps = histogram(traces, log).edges, empirical_cdf(traces)
    axis = Axis(TRACE, min(edges[0], gap.x) if log else 0, max(edges[-1], gap.x), log)
    x = np.union1d(np.geomspace(steps.x[0], steps.x[-1], 120), steps.x[::8])
    model = line(
        shown.label, x, fitted_trace_law(shown.fit).cdf(x), colours.family_style(shown.fit.family)[0], size=2
    )
    return cdf_chart(f"Empirical CDF against the {shown.label} fit", axis, traces, model, gap)


FAMILIES = View(
    "families",
    "The four families",
    _compute,
    (*SAMPLE[:3], "fitted_family", "scale", *SAMPLE[3:]),
    r"f(C) = \frac{L^{Ld}\,|C|^{L-d}}{\Gamma_d(L)\,|\Sigma|^L}\;"
    r"\mathrm{E}\!\left[\tau^{-dL} e^{-L\,\mathrm{tr}(\Sigma^{-1}C)/\tau}\right]",
    "Σ, the looks and the texture are fitted together by maximum likelihood, and the family with the "
    "least BIC is called best. KS is the largest gap between the two CDFs of tr(Σ⁻¹C). The axis uses "
    "the shown family's Σ. Source: Bouhlel and Méric, eqs. 9–22.",
    region="optional",
)
