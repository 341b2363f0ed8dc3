"""Writes the templates that the Data page offers into assets/samples."""

from pathlib import Path

from wishart_dash.scenes.templates import TEMPLATES

for name, (_, write) in TEMPLATES.items():
    (Path(__file__).parent.parent / "assets" / "samples" / name).write_bytes(write())
