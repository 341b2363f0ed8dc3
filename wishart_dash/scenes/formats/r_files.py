"""R's .rda and .rds. They are parsed as data; no R code runs."""

import bz2
import gzip
import lzma
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from wishart_dash.scenes.formats.variables import arrays_in
from wishart_dash.scenes.limits import Limits
from wishart_dash.scenes.readers.base import Context, Layer

_OPENERS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}


def layers(path: Path, context: Context) -> list[Layer]:
    import rdata

    with warnings.catch_warnings(action="ignore"):
        parsed = rdata.parser.parse_data(_unpacked(path, context.limits), extension=path.suffix.lower())
        value = rdata.conversion.convert(parsed)
    return arrays_in({"": value}, path)


def _unpacked(path: Path, limits: Limits) -> bytes:
    """Measured before it is kept, since the parser would unpack without bound."""
    with path.open("rb") as file:
        opener = _OPENERS.get(file.read(2), open)
        if opener is gzip.open:  # which states its size at the end, though a damaged file may not
            file.seek(-4, 2)
            if (stated := int.from_bytes(file.read(4), "little")) < 1100 * path.stat().st_size:
                limits.check_unpacked(path.name, stated)
    with opener(path, "rb") as file:
        size = 0
        while piece := file.read(2**22):
            limits.check_unpacked(path.name, size := size + len(piece))
        file.seek(0)
        return file.read()
