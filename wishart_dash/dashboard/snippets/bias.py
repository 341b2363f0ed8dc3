"""Snippets of the bias page."""

import numpy as np

from wishart_dash.dashboard.pages.bias.options import ESTIMATOR_LABELS, why_missing
from wishart_dash.dashboard.snippets.script import LADDER, Script, block, literal
from wishart_dash.plots.tables import NOTHING


def _surface(script: Script) -> str:
    measure, solved = script.options.measure, script.options.estimator != "a-mle"
    drawn = script.result.charts[0].series[0]  # it has a gap where no sample has a solution
    ladder = [looks for looks in LADDER if np.isfinite(np.interp(looks, drawn.x, drawn.y))]
    ladder = ladder or drawn.x[np.isfinite(drawn.y)][-3:].tolist()
    curve = f"""
        ladder = {literal(ladder)}
        curve = [wd.accuracy(eigenvalues, each, quantity, estimator=estimator) for each in ladder]
        print("against looks", ladder, [each.{measure} for each in curve])
    """
    cell = f"""
        there = wd.accuracy([1, *point], looks, quantity, estimator=estimator)
        print("on the surface", point, there.{measure})
    """
    return block(
        curve * bool(ladder), cell * (script.has_surface and script.settings.dimension == 3 and solved)
    )


def _first_order(script: Script) -> str:
    quantity = script.options.quantity
    true = 'print("true bias", wd.accuracy(eigenvalues, looks, quantity).bias)'
    if "pole" in script.result.sentence:
        return true
    if quantity[0] == "l":
        return block(
            true, f'print("first order", wd.first_order_bias(eigenvalues, looks)[{int(quantity[1]) - 1}])'
        )
    formula = f"""
        shifted = eigenvalues + wd.first_order_bias(eigenvalues, looks)
        values = wd.h_a_alpha([np.diag(shifted), np.diag(eigenvalues)])[{"HA".index(quantity)}]
        print("first order", values[0] - values[1])
    """
    return block(true, formula)


def _moments(script: Script) -> str:
    settings = script.settings
    if script.options.group == "l":
        return block(f"""
            for order in range(1, {settings.rank + 1}):
                laws = [wd.SampleEigenvalue(eigenvalues, each, order) for each in ladder]
                print("means", ladder, [law.mean() for law in laws])
                print("variances", ladder, [law.var() for law in laws])
        """)
    return block(f"""
        for name in {literal([name for name in "HA" if not why_missing(settings, name)])}:
            curve = [wd.accuracy(eigenvalues, each, name) for each in ladder]
            print(f"means of {{name}}", ladder, [each.truth + each.bias for each in curve])
            print(f"variances of {{name}}", ladder, [each.deviation**2 for each in curve])
    """)


def _corrections(script: Script) -> str:
    solved = [
        row[0] for row in (script.result.table.rows if script.result.table else ()) if row[1] != NOTHING
    ]
    return block(f"""
        for name in {literal([name for name, label in ESTIMATOR_LABELS.items() if label in solved])}:
            found = wd.accuracy(eigenvalues, looks, quantity, estimator=name)
            print(f"bias and RMSE of {{name}}", [found.bias, found.rmse])
    """)


def _alpha(script: Script) -> str:
    return block("""
        found = wd.accuracy(sigma, looks, "alpha", basis=basis)
        print("truth and mean", [found.truth, found.truth + found.bias])
        print("bias", ladder, [wd.accuracy(sigma, each, "alpha", basis=basis).bias for each in ladder])
    """)


def _planner(script: Script) -> str:
    limit = "degrees" if script.options.planned == "alpha" else "tolerance"
    return block(f"""
        curve = [wd.accuracy(sigma, each, planned, basis=basis) for each in ladder]
        print("error", ladder, [abs(each.{script.options.criterion}) for each in curve])
        if found := wd.looks_needed(sigma, planned, {limit}, measure=criterion, basis=basis):
            print("looks, and where 95 % of estimates lie", [found.looks, found.low, found.high])
    """)


def _windows(script: Script) -> str:
    return block("""
        for means in wd.entropy_by_window(matrices):
            print(f"looks at side {means.side}", means.looks)
            print("entropy by estimator", list(means.entropy.values()))
            print("anisotropy by estimator", list(means.anisotropy.values()))
    """)


SNIPPETS = {
    "surface": _surface,
    "first-order": _first_order,
    "moments": _moments,
    "corrections": _corrections,
}
SNIPPETS |= {"alpha": _alpha, "planner": _planner, "windows": _windows}
