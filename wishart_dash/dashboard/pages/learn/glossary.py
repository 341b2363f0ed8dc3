"""The terms of the field, and each paper's symbols. The words are in glossary.toml."""

import tomllib
from pathlib import Path

from wishart_dash.plots.tables import Table

_LISTED = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
TERMS = Table(("Term", "Meaning"), tuple(_LISTED["terms"].items()))
NOTATION = Table(tuple(_LISTED["notation"][0]), tuple(map(tuple, _LISTED["notation"][1:])))
