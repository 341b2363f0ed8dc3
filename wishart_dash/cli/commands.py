"""The subcommands and their options."""

import json
from pathlib import Path
from typing import Annotated

import typer

from wishart_dash._version import __version__
from wishart_dash.cli.output import fit_record, print_fit, print_scene, progress_bar
from wishart_dash.cli.study import study
from wishart_dash.inference import comparison as comparing
from wishart_dash.inference.fitting import check_family
from wishart_dash.inference.sample import Sample
from wishart_dash.laws.textures import FAMILY_LABELS
from wishart_dash.scenes.multilook import multilook, parse_window
from wishart_dash.scenes.reading import read

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Source = Annotated[
    Path, typer.Argument(metavar="PATH", help="A PolSARpro folder, a .npy file, or a zip of one.")
]
Roi = Annotated[str | None, typer.Option(help="Rows, then columns, as 0:40,0:50: from 0, the end left out.")]
Basis = Annotated[str | None, typer.Option(help="C or T, where the file does not say or is wrong.")]
Choice = Annotated[str | None, typer.Option(help="Which scene or layout to read, where there are several.")]


def _version(asked: bool) -> None:
    if asked:
        print(f"wishart-dash {__version__}")
        raise typer.Exit


@app.callback()
def root(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Show the version.")] = False,
) -> None:
    """A laboratory for the statistics of polarimetric radar speckle. With no command, it serves."""


@app.command()
def serve(
    port: Annotated[int, typer.Option(min=1, max=65535, envvar="WISHART_DASH_PORT")] = 5006,
    address: Annotated[str, typer.Option(envvar="WISHART_DASH_ADDRESS")] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(envvar="WISHART_DASH_BROWSER", help="Open a browser tab.")] = True,
    allow_origin: Annotated[
        list[str] | None,
        typer.Option(envvar="WISHART_DASH_ALLOW_ORIGIN", help="A host:port that visitors type; repeatable."),
    ] = None,
) -> None:
    """Serve the dashboard."""
    from wishart_dash.dashboard import server  # takes seconds, and the other commands need none of it

    server.serve(port, address, browser, allow_origin or [])


@app.command()
def info(path: Source, roi: Roi = None, basis: Basis = None, choice: Choice = None) -> None:
    """Say what a file holds, and what was assumed in reading it."""
    print_scene(read(path, roi, basis=basis, choice=choice))


@app.command()
def fit(
    path: Source,
    roi: Roi = None,
    family: Annotated[str, typer.Option(help=f"all, or one of {', '.join(FAMILY_LABELS)}.")] = "all",
    window: Annotated[str, typer.Option("--multilook", help="Average blocks of the region, as 2x2.")] = "1x1",
    bootstrap: Annotated[
        int, typer.Option(min=0, help="Replicates for the p-value; 0 skips it.")
    ] = comparing.REPLICATES,
    looks: Annotated[float | None, typer.Option(help="Hold the looks at this value.")] = None,
    seed: Annotated[int, typer.Option(min=0, help="Seed of the bootstrap.")] = 0,
    basis: Basis = None,
    choice: Choice = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print strict JSON.")] = False,
) -> None:
    """Fit looks and texture to a region, and test each fit."""
    families = list(FAMILY_LABELS) if family.lower() == "all" else [check_family(family)]
    blocks = parse_window(window)
    scene = multilook(read(path, roi, basis=basis, choice=choice), blocks)
    comparison = comparing.compare(Sample.of(scene.matrices), families, looks)
    with progress_bar("Bootstrap") as show:
        for done, comparison in comparing.bootstrap(comparison, bootstrap, seed):  # noqa: B007, B020
            show(done)
    if as_json:
        asked = {
            "source": str(path),
            "roi": roi,
            "multilook": list(blocks),
            "bootstrap": bootstrap,
            "seed": seed,
        }
        print(json.dumps(fit_record(scene, comparison, asked), indent=2, allow_nan=False))
    else:
        print_fit(scene, comparison)


app.command()(study)
