"""PolSARpro folders: one binary file a matrix element (C2 to T6), or a scattering matrix (S2)."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from wishart_dash.errors import InputError
from wishart_dash.numerics.arrays import ComplexArray
from wishart_dash.scenes.readers.base import Found, Raster
from wishart_dash.scenes.readers.raw import Plane, envi_plane, read_text
from wishart_dash.scenes.region import Box

_ELEMENT = re.compile(r"([ct](?:([1-6])\2|[1-6][1-6]_(?:real|imag))|s[12][12])\.bin")


def find(files: Sequence[Path]) -> list[Found]:
    """The files present decide the kind of matrix, since config.txt and folder names are often stale."""
    folders: dict[Path, dict[str, Path]] = defaultdict(dict)
    groups: dict[tuple[Path, str], list[Path]] = defaultdict(list)
    for path in files:
        folders[path.parent][path.name.lower()] = path
        if _ELEMENT.fullmatch(path.name.lower()):
            groups[path.parent, path.name[0].upper()].append(path)
    found = []
    for (folder, letter), members in groups.items():
        size = 2 if letter == "S" else max(int(digit) for path in members for digit in path.name[1:3])
        beside = folders[folder]
        own = members + [path for name, path in beside.items() if name.endswith((".hdr", "config.txt"))]
        found.append(Found(folder, f"{letter}{size}", own, partial(_open, beside, letter, size)))
    return found


def _element_names(letter: str, size: int) -> list[str]:
    if letter == "S":
        return ["s11", "s12", "s21", "s22"]
    pairs = [(i, j) for i in range(1, size + 1) for j in range(i, size + 1)]
    return [f"{letter}{i}{j}{part}" for i, j in pairs for part in ([""] if i == j else ["_real", "_imag"])]


def _open(folder: dict[str, Path], letter: str, size: int) -> Raster:
    names = _element_names(letter, size)
    if missing := [f"{name}.bin" for name in names if f"{name.lower()}.bin" not in folder]:
        raise InputError(
            f"{', '.join(missing)} {'is' if len(missing) == 1 else 'are'} missing: a {letter}{size} folder "
            f"has {len(names)} element files, and {len(names) - len(missing)} were found."
        )
    planes = _planes(folder, names, np.dtype("<c8" if letter == "S" else "<f4"))
    notes = [f"Read as a PolSARpro {letter}{size} folder."]
    first = planes[names[0]]
    whole = Box.within(None, first.shape)
    if first.absurd_share(whole) > 0.25:
        if first.swapped().absurd_share(whole) > 0.05:
            raise InputError(
                f"{first.path.name} holds absurd magnitudes in either byte order. Is it damaged?"
            )
        planes = {name: plane.swapped() for name, plane in planes.items()}
        order = "little" if first.dtype.str[0] == ">" else "big"
        notes.append(
            f"The values were absurd in the expected byte order, so they were read as {order}-endian."
        )
    if letter == "S":
        notes.append("The scattering matrix became single-look C3, with HV and VH averaged.")
        return Raster(first.shape, "C", tuple(notes), partial(_outer_products, planes))
    return Raster(first.shape, letter, tuple(notes), partial(_matrices, planes, size))


def _planes(folder: dict[str, Path], names: list[str], dtype: np.dtype) -> dict[str, Plane]:
    shape, source = (
        (_config_shape(folder["config.txt"]), "config.txt") if "config.txt" in folder else (None, "")
    )
    planes = {}
    for name in names:
        path = folder[f"{name.lower()}.bin"]
        if header := folder.get(f"{name.lower()}.bin.hdr") or folder.get(f"{name.lower()}.hdr"):
            plane = envi_plane(path, header)
            if shape is None:
                shape, source = plane.shape, header.name
            if plane.shape != shape:
                raise InputError(
                    f"The sizes disagree: {header.name} says {plane.shape[0]} rows × {plane.shape[1]} "
                    f"columns, and {source} says {shape[0]} × {shape[1]}."
                )
            if plane.dtype.kind != dtype.kind:
                raise InputError(
                    f"{header.name} declares {plane.dtype.name}, but {name} must be {dtype.name}."
                )
        elif shape is None:
            raise InputError(f"config.txt is missing and {path.name} has no header, so its size is unknown.")
        else:
            plane = Plane(path, shape, dtype)
        plane.check_size()
        planes[name] = plane
    return planes


def _config_shape(path: Path) -> tuple[int, int]:
    text = read_text(path)
    rows, columns = (re.search(rf"\b{key}\s+([0-9]{{1,15}})(?!\S)", text, re.I) for key in ("Nrow", "Ncol"))
    if not rows or not columns:
        raise InputError(f"{path.name} must give Nrow and Ncol, each with a whole number on the next line.")
    return int(rows[1]), int(columns[1])


def _matrices(planes: dict[str, Plane], size: int, box: Box) -> ComplexArray:
    dtype = np.result_type(np.complex64, *(plane.dtype for plane in planes.values()))
    result = np.zeros((*box.shape, size, size), dtype=dtype)
    with np.errstate(invalid="ignore"):
        for name, plane in planes.items():
            i, j, values = int(name[1]) - 1, int(name[2]) - 1, plane.read(box)
            if name.endswith("_imag"):
                result.imag[..., i, j], result.imag[..., j, i] = values, -values
            else:
                result.real[..., i, j] = result.real[..., j, i] = values
    return result


def _outer_products(planes: dict[str, Plane], box: Box) -> ComplexArray:
    hh, hv, vh, vv = (plane.read(box) for plane in planes.values())
    with np.errstate(invalid="ignore", over="ignore"):
        vectors = np.stack([hh, (hv + vh) * 0.5**0.5, vv], axis=-1)
        return vectors[..., :, None] * np.conj(vectors[..., None, :])
