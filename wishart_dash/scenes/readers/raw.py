"""Headerless binary planes, with the ENVI header that may lie beside one."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wishart_dash.errors import InputError
from wishart_dash.scenes.region import Box

_ENVI_TYPES = {4: "f4", 5: "f8", 6: "c8", 9: "c16"}


def read_text(path: Path) -> str:
    """The start of a small text file, whichever Unicode form an editor saved it in."""
    with path.open("rb") as opened:
        data = opened.read(2**20)
    return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")


@dataclass(frozen=True)
class Plane:
    """One row-major image in a file."""

    path: Path
    shape: tuple[int, int]
    dtype: np.dtype
    offset: int = 0
    no_data: float | None = None

    def check_size(self) -> None:
        expected = self.offset + self.shape[0] * self.shape[1] * self.dtype.itemsize
        if (size := self.path.stat().st_size) != expected:
            raise InputError(
                f"{self.path.name} has {size:,} bytes, but {self.shape[0]} rows × {self.shape[1]} columns of "
                f"{self.dtype.name} take {expected:,}. The file is cut short, or the stated size is wrong."
            )

    def swapped(self) -> "Plane":
        return replace(self, dtype=self.dtype.newbyteorder())

    def read(self, box: Box) -> np.ndarray:
        values = np.memmap(self.path, self.dtype, "r", self.offset, self.shape)[box.slices]
        return values if self.no_data is None else np.where(values == self.no_data, np.nan, values)

    def absurd_share(self, box: Box) -> float:
        """The share of values far from the rest in magnitude. The wrong byte order scatters the exponents."""
        values = self.read(box)
        values = values[:: values.shape[0] // 64 + 1, :: values.shape[1] // 64 + 1].real
        with np.errstate(invalid="ignore"):
            values = values[np.isfinite(values) & (values != 0)]
        if not values.size:
            return 0.0
        exponents = np.log10(np.abs(values).astype(float))
        return float(np.mean((np.abs(exponents - np.median(exponents)) > 8) | (np.abs(exponents) > 30)))


def envi_plane(path: Path, header: Path) -> Plane:
    """The single band that an ENVI header describes."""
    pairs = re.findall(r"^[ \t]*([^=\n{}]+?)[ \t]*=[ \t]*(\{[^}]*\}|[^\n]*)", read_text(header), re.MULTILINE)
    fields = {key.lower(): value.strip() for key, value in pairs}

    def whole(key: str, default: str = "") -> int:
        if not re.fullmatch(r"[0-9]{1,15}", text := fields.get(key, default)):
            raise InputError(f"{header.name} needs a whole number for '{key}', but has {text[:40]!r}.")
        return int(text)

    if (code := whole("data type", "4")) not in _ENVI_TYPES:
        raise InputError(f"{header.name} has data type {code}; only 4, 5, 6 and 9 (floating point) are read.")
    try:
        no_data = float(fields["data ignore value"]) if "data ignore value" in fields else None
    except ValueError:
        raise InputError(f"{header.name} needs a number for 'data ignore value'.") from None
    dtype = np.dtype((">" if whole("byte order", "0") else "<") + _ENVI_TYPES[code])
    return Plane(path, (whole("lines"), whole("samples")), dtype, whole("header offset", "0"), no_data)
