"""The papers' figures and equations, as links. The entries are in gallery.toml."""

import tomllib
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Entry:
    place: str
    subject: str
    function: str
    link: str


_LISTED = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
GALLERY = {paper: [Entry(*entry) for entry in entries] for paper, entries in _LISTED.items()}
