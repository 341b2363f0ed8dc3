"""UAVSAR MLC and GRD: headerless cross products, with their size in an annotation file."""

import re
from difflib import SequenceMatcher
from pathlib import Path

import numpy as np

from wishart_dash.errors import InputError
from wishart_dash.scenes.formats.raw import RawArray, read_text
from wishart_dash.scenes.georeference import Georeference
from wishart_dash.scenes.readers.base import Context, Layer
from wishart_dash.scenes.readers.names import parse_name


def annotation(path: Path) -> dict[str, str]:
    """Lines are `key (unit) = value ; comment`."""
    pairs = (line.partition(";")[0].partition("=") for line in read_text(path).split("\n"))
    return {key.partition("(")[0].strip().lower(): value.strip() for key, equals, value in pairs if equals}


def layers(path: Path, context: Context) -> list[Layer]:
    beside, kind = context.beside[path.parent], path.suffix[1:].lower()
    if kind == "ann":
        if any(name.endswith((".mlc", ".grd")) for name in beside):
            return []
        fields = annotation(path)
        size = " × ".join(fields.get(f"mlc_pwr.set_{key}", "?")[:15] for key in ("rows", "cols"))
        raise InputError(
            f"{path.name} is only the annotation (MLC size {size}). Its six .mlc or .grd rasters are "
            f"missing, such as {fields.get('mlchhhh', 'the HHHH product')[:100]}."
        )
    name, annotations = parse_name(path.stem), [each for key, each in beside.items() if key.endswith(".ann")]
    if name is None or name.kind != "product":
        return []
    if not annotations:
        raise InputError(f"{path.name} has no .ann file beside it, so its size is unknown.")
    chosen = max(annotations, key=lambda each: SequenceMatcher(None, each.stem, path.stem).ratio())
    fields = annotation(chosen)
    sizes = [fields.get(f"{kind}_pwr.set_{key}", "") for key in ("rows", "cols")]
    if not all(re.fullmatch(r"[1-9][0-9]{0,14}", size) for size in sizes):
        raise InputError(
            f"{chosen.name} must give {kind}_pwr.set_rows and {kind}_pwr.set_cols as whole numbers."
        )
    big = "big" in fields.get("val_endi", "").lower()
    dtype = np.dtype((">" if big else "<") + ("f4" if name.first == name.second else "c8"))
    array = RawArray(path, tuple(map(int, sizes)), dtype)
    array.check_size()
    place = _georeference(fields) if kind == "grd" else None
    return [
        Layer(
            "",
            array.shape,
            dtype,
            array.read,
            (path, chosen),
            byte_order="big" if big else "little",
            georeference=place,
        )
    ]


def _georeference(fields: dict[str, str]) -> Georeference | None:
    """The annotation gives the centre of the first pixel."""
    try:
        x, y, across, down = (
            float(fields[f"grd_pwr.{key}"]) for key in ("col_addr", "row_addr", "col_mult", "row_mult")
        )
    except (KeyError, ValueError):
        return None
    return Georeference.of((across, 0, x - across / 2, 0, down, y - down / 2), 4326)
