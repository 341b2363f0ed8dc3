"""Writing results."""

import os
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from wishart_dash.errors import InputError
from wishart_dash.plots.csv_text import encoded


def check_target(path: Path, inputs: Iterable[Path | None]) -> None:
    """Before the work is done."""
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: it must be a file in a folder that exists.")
    if path.exists() and any(each and each.exists() and path.samefile(each) for each in inputs):
        raise InputError(f"{path} is an input, and would be overwritten. Choose another name.")


def save(path: Path, text: str) -> None:
    """Replace the file in one step, so that an interruption leaves the old or the new one whole."""
    draft = path.parent / f".{path.name}.{os.getpid()}"
    try:
        draft.write_bytes(encoded(path.name, text))
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        if draft.exists():
            draft.unlink()


def unused(stem: str, suffix: str) -> Path:
    """A name in the working folder that overwrites nothing."""
    paths = (Path(f"{stem}-{number}{suffix}" if number > 1 else stem + suffix) for number in count(1))
    return next(path for path in paths if not path.exists())
