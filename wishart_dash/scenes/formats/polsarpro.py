"""PolSARpro folders: one binary file an element, with its size in config.txt or in an ENVI header."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from wishart_dash.errors import InputError
from wishart_dash.scenes.formats import envi
from wishart_dash.scenes.formats.raw import RawArray, read_text
from wishart_dash.scenes.readers.base import Context, Layer, broken
from wishart_dash.scenes.readers.names import parse_name


def layers(path: Path, context: Context) -> list[Layer]:
    config, header = context.beside[path.parent].get("config.txt"), envi.header_of(path, context)
    described = (path, *filter(None, [header, config]))
    try:
        return [replace(layer, files=described) for layer in _layers(path, header, config, context)]
    except InputError as error:
        return [broken("", described, str(error))]


def _layers(path: Path, header: Path | None, config: Path | None, context: Context) -> list[Layer]:
    if header:
        found = envi.layers(path, context)
        if config and parse_name(path.stem) and (shape := _config_shape(config)) != found[0].shape[-2:]:
            rows, columns = found[0].shape[-2:]
            raise InputError(
                f"The sizes disagree: {header.name} says {rows} rows × {columns} columns, and config.txt "
                f"says {shape[0]} × {shape[1]}."
            )
        return found
    if config is None:
        raise InputError(f"config.txt is missing and {path.name} has no header, so its size is unknown.")
    name = parse_name(path.stem)
    is_complex = name and not name.part and (name.kind == "S" or (name.second and name.first != name.second))
    array = RawArray(path, _config_shape(config), np.dtype("<c8" if is_complex else "<f4"))
    array.check_size()
    return [Layer("", array.shape, array.dtype, array.read, (path,), byte_order="little")]


def _config_shape(path: Path) -> tuple[int, int]:
    text = read_text(path)
    rows, columns = (
        re.search(rf"\b{key}\s+0*([1-9][0-9]{{0,14}})(?!\S)", text, re.I) for key in ("Nrow", "Ncol")
    )
    if not rows or not columns:
        raise InputError(f"{path.name} must give Nrow and Ncol, each with a whole number on the next line.")
    return int(rows[1]), int(columns[1])
