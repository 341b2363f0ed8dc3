"""A box of pixels."""

import re
from dataclasses import dataclass
from numbers import Integral

from wishart_dash.errors import InputError

Roi = str | tuple[slice, slice] | None

_HOW = 'Write rows, then columns, as "0:40,0:50": counted from 0, the end left out.'


@dataclass(frozen=True)
class Box:
    """Rows top:bottom and columns left:right, 0-based and half-open."""

    top: int
    bottom: int
    left: int
    right: int

    @classmethod
    def within(cls, roi: Roi, shape: tuple[int, int]) -> "Box":
        """The box that `roi` names, checked against an image of this shape."""
        rows, columns = _slices(roi)
        box = cls(
            int(rows.start or 0),
            int(shape[0] if rows.stop is None else rows.stop),
            int(columns.start or 0),
            int(shape[1] if columns.stop is None else columns.stop),
        )
        size = f"The image has {shape[0]} rows and {shape[1]} columns."
        if min(box.top, box.bottom, box.left, box.right) < 0 or box.bottom > shape[0] or box.right > shape[1]:
            raise InputError(f"The region {box} reaches outside the image. {size}")
        if box.top >= box.bottom or box.left >= box.right:
            raise InputError(f"The region {box} is empty: each end must be above its start. {size}")
        return box

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top, self.right - self.left

    def moved(self, down: int, across: int) -> "Box":
        return Box(self.top + down, self.bottom + down, self.left + across, self.right + across)

    def cut_to(self, shape: tuple[int, int]) -> "Box":
        """The part inside an image, which is at least the nearest pixel."""
        top, left = min(max(self.top, 0), shape[0] - 1), min(max(self.left, 0), shape[1] - 1)
        return Box(
            top, max(min(self.bottom, shape[0]), top + 1), left, max(min(self.right, shape[1]), left + 1)
        )

    def __str__(self) -> str:
        return f"{self.top}:{self.bottom},{self.left}:{self.right}"


def _slices(roi: Roi) -> tuple[slice, slice]:
    if roi is None:
        return slice(None), slice(None)
    if isinstance(roi, str):
        if found := re.fullmatch(r"\s*,\s*".join([r"(-?\d{1,15})?\s*:\s*(-?\d{1,15})?"] * 2), roi.strip()):
            top, bottom, left, right = (None if text is None else int(text) for text in found.groups())
            return slice(top, bottom), slice(left, right)
    elif isinstance(roi, tuple | list) and len(roi) == 2 and all(map(_is_plain_slice, roi)):
        return roi[0], roi[1]
    raise InputError(f"{roi!r} is not a region. {_HOW}")


def _is_plain_slice(value: object) -> bool:
    if not isinstance(value, slice) or value.step not in (None, 1):
        return False
    return all(end is None or isinstance(end, Integral) for end in (value.start, value.stop))
