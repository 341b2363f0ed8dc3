"""Writing results."""

import os
from itertools import count
from pathlib import Path

from wishart_dash.errors import InputError


def save(path: Path, text: str) -> None:
    """Replace the file in one step, so that an interruption leaves the old or the new one whole."""
    draft = path.parent / f".{path.name}.{os.getpid()}"
    try:
        draft.write_text(text, encoding="utf-8", newline="")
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
