"""What a reader hands back: data that is found, then opened, then read a window at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from wishart_dash.errors import InputError
from wishart_dash.numerics.arrays import ComplexArray
from wishart_dash.scenes.region import Box


@dataclass(frozen=True)
class Raster:
    """An opened image. `basis` is None where the file does not state it."""

    shape: tuple[int, int]
    basis: str | None
    notes: tuple[str, ...]
    window: Callable[[Box], ComplexArray]


@dataclass(frozen=True)
class Found:
    """One way to read a scene from some of the files. `variant` tells it from others at the same path."""

    path: Path
    variant: str
    files: Sequence[Path]
    open: Callable[[], Raster]


class ChoiceError(InputError):
    """The input holds several scenes, or can be read in several ways."""

    def __init__(self, problem: str, choices: Sequence[str]) -> None:
        listed = "; ".join(f'"{choice}"' for choice in choices)
        super().__init__(f"{problem} Give one of these as the choice: {listed}.")
        self.choices = tuple(choices)
