"""What the commands print."""

import contextlib
import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table

from wishart_dash._version import __version__
from wishart_dash.inference.comparison import Candidate, Comparison
from wishart_dash.inference.decomposition import h_a_alpha
from wishart_dash.numerics.arrays import ComplexArray
from wishart_dash.plots.tables import comparison_table
from wishart_dash.scenes.scene import Scene, describe

FORMAT = 1


def _console() -> Console:
    # File names are text, not markup; a narrow terminal must not cut digits out of the table.
    return Console(markup=False, highlight=False, emoji=False, soft_wrap=True, width=160)


@contextlib.contextmanager
def progress_bar(name: str) -> Iterator[Callable[[float], None]]:
    """Gives a function that takes the share done. Only a terminal gets the bar."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task(name, total=1)
        yield lambda done: progress.update(task, completed=done)


def _decomposition(mean: ComplexArray, basis: str) -> dict[str, float | None]:
    values = h_a_alpha(mean, basis) if len(mean) > 1 else (None, None, None)
    numbers = [None if value is None or math.isnan(value) else float(value) for value in values]
    return dict(zip(("entropy", "anisotropy", "alpha"), numbers, strict=True))


def _print_summary(scene: Scene, mean: ComplexArray, notes: tuple[str, ...]) -> None:
    console, found = _console(), _decomposition(mean, scene.basis)
    console.print(describe(scene))
    forms = {"entropy": "entropy {:.4f}", "anisotropy": "anisotropy {:.4f}", "alpha": "alpha {:.2f}°"}
    parts = [forms[name].format(value) for name, value in found.items() if value is not None]
    console.print(f"Mean matrix: {', '.join([f'span {np.trace(mean).real:.4g}', *parts])}")
    for note in notes:
        console.print(f"- {note}")


def print_scene(scene: Scene) -> None:
    mean = np.mean(scene.matrices, axis=(0, 1), dtype=complex, where=scene.valid[..., None, None])
    _print_summary(scene, mean, scene.notes)


def print_fit(scene: Scene, comparison: Comparison) -> None:
    _print_summary(scene, comparison.sample.mean(), (*scene._origin, *comparison.notes))
    content = comparison_table(comparison)
    table = Table(*content.header, box=box.SIMPLE_HEAD, pad_edge=False)
    for row in content.rows:
        table.add_row(*row)
    _console().print(table, comparison.verdict, sep="\n")


def fit_record(scene: Scene, comparison: Comparison, asked: dict[str, Any]) -> dict[str, Any]:
    """The lasting JSON form of a fit; docs/command.md describes it."""
    thinning = comparison.thinning
    return {
        "format": FORMAT,
        "version": __version__,
        **asked,
        "dimension": scene.dimension,
        "basis": scene.basis,
        "pixels": comparison.sample.size,
        "pixels_left_out": scene.valid.size - comparison.sample.size,
        **_decomposition(comparison.sample.mean(), scene.basis),
        "neighbour_correlation": thinning.correlation,
        "stride": thinning.stride,
        "pixels_tested": int(thinning.chosen.sum()),
        "fits": [_candidate_record(candidate) for candidate in comparison.candidates],
        "best": comparison.best.fit.family,
        "verdict": comparison.verdict,
        "notes": [*scene._origin, *comparison.notes],
    }


def _candidate_record(candidate: Candidate) -> dict[str, Any]:
    fit = candidate.fit
    return {
        "family": fit.family,
        "looks": fit.looks,
        "texture": fit.texture.parameters if fit.texture else None,
        "standard_errors": dict(candidate.errors) or None,
        "limit": fit.limit,
        "sigma": {"real": fit.sigma.real.tolist(), "imag": fit.sigma.imag.tolist()},
        "log_likelihood": fit.log_likelihood,
        "converged": fit.converged,
        "aic": fit.aic,
        "bic": fit.bic,
        "ks": candidate.gap.distance,
        "ks_tested": candidate.tested_distance,
        "p_value": candidate.p_value,
        "p_value_textbook": candidate.textbook_p,
    }
