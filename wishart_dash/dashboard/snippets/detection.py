"""Snippets of the detection page."""

import numpy as np

from wishart_dash.dashboard.pages.detection import scenario
from wishart_dash.dashboard.pages.detection.families import members_of
from wishart_dash.dashboard.snippets.script import Script, block, literal
from wishart_dash.numerics.arrays import ComplexArray

_RATES = """
    print("threshold, PD and PFA", [cut, target.sf(cut), clutter.sf(cut)])
    print("AUC", wd.roc(target, clutter).auc)
"""


def _largest(eigenvalues: np.ndarray, looks: float, texture: str = "texture") -> str:
    """Below the rank, only the law for correlated looks has the largest eigenvalue."""
    if looks > np.count_nonzero(eigenvalues) - 1:
        return f"wd.SampleEigenvalue({literal(eigenvalues)}, {literal(looks)}, texture={texture})"
    return f"wd.CorrelatedLooksEigenvalue({literal(eigenvalues)}, np.eye({looks:.0f}), {texture})"


def _laws(script: Script, pair: tuple[ComplexArray, ComplexArray], looks: float) -> list[str]:
    detector = scenario.Detector.tuned(script.options.detector, pair[0])
    if detector.weights is not None:
        return [
            f"wd.Intensity({float(detector.output(each)):.10g}, {literal(looks)}, texture)" for each in pair
        ]
    spectra = [np.linalg.eigvalsh(each)[::-1] for each in pair]
    return [
        _largest(np.array([float(f"{v:.10g}") * (v > 1e-13 * each[0]) for v in each]), looks)
        for each in spectra
    ]


def _roc(script: Script) -> str:
    target, clutter = _laws(
        script, scenario.covariances(script.settings, script.options), script.settings.looks
    )
    cut = "threshold" if script.options.hold == "threshold" else "clutter.isf(pfa)"
    pdfs = f'for law in (target, clutter):\n    print("pdf", x, {script.pdf})'
    return block(f"target = {target}\nclutter = {clutter}\ncut = {cut}", _RATES, pdfs)


def _families(script: Script) -> str:
    members = members_of(script.settings, script.options)[0].values()
    pairs = "".join(f"    ({', '.join(_laws(script, *member))}),\n" for member in members)
    loop = """
        for target, clutter in pairs:
            cut = clutter.isf(pfa)
            print("threshold, PD and AUC", [cut, target.sf(cut), wd.roc(target, clutter).auc])
    """
    return block(f"pairs = [\n{pairs}]", loop)


def _texture(script: Script) -> str:
    ones, looks = np.ones(script.settings.dimension), script.settings.looks
    return block(f"""
        assumed = {_largest(ones, looks, "None")}
        actual = {_largest(ones, looks)}
        print("actual false-alarm rate", actual.sf(assumed.isf(pfa)))
    """)


def _correlated(script: Script) -> str:
    count = max(round(script.settings.looks), 1)
    return block(f"""
        distances = abs(np.subtract.outer(np.arange({count}), np.arange({count})))
        law = wd.CorrelatedLooksEigenvalue(eigenvalues, between**distances)
        assumed = {_largest(script.settings.truth, count, "None")}
        print("pdf", x, law.pdf(x))
        print("effective looks, and the actual rate", [law.effective_looks, law.sf(assumed.isf(pfa))])
    """)


def _regions(script: Script) -> str:
    settings = script.settings
    regions = {"target": settings.region, "clutter": settings.clutter}
    fits = "".join(
        f'    wd.fit({script.load(name, each.scene)}, "{each.fit(settings.fitted_family).family}"),\n'
        for name, each in regions.items()
        if each
    )
    laws = """
        h = np.linalg.eigh(fits[0].sigma)[1][:, -1]
        target, clutter = (wd.Intensity((h.conj() @ f.sigma @ h).real, f.looks, f.texture) for f in fits)
    """
    if script.options.detector == "eigenvalue":
        laws = (
            "target, clutter = (wd.SampleEigenvalue(np.linalg.eigvalsh(f.sigma), f.looks, 1, f.texture) "
            "for f in fits)"
        )
    return block(f"fits = [\n{fits}]", laws, "cut = clutter.isf(pfa)", _RATES)


SNIPPETS = {
    "roc": _roc,
    "families": _families,
    "texture": _texture,
    "correlated": _correlated,
    "regions": _regions,
}
