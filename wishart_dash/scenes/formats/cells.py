"""Numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

Cell = str | float | None

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "nodata", "no data"}
_MISSING |= {"#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!"}
_PLAIN = str.maketrans(
    {"−": "-", "–": "-", " ": "", "\xa0": "", "\u202f": "", "\u2009": "", "'": "", "’": ""}
)
_DIGITS = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_NUMBER = re.compile(rf"[+-]?(?:{_DIGITS}|inf|infinity|nan)(?:j|[+-](?:{_DIGITS}|inf|nan)?j)?")
_SPACED = re.compile(r"\d[ \xa0\u202f\u2009'’]+(?!\d{3}(?!\d))[\d.]")


def _grouped(text: str, mark: str) -> bool:
    """Whether every `mark` could part thousands, as in 1,234,567."""
    return bool(re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+(?:(?!\{mark})[.,]\d*)?", text))


@dataclass(frozen=True)
class Style:
    """A table's decimal mark. The other mark may part thousands."""

    decimal: str = "."
    # Every comma stood before three digits, so it could part thousands as well.
    unclear: bool = False

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "Style":
        texts = [cell.translate(_PLAIN) for cell in cells if isinstance(cell, str) and is_number(cell)]
        commas, points = ([text for text in texts if mark in text] for mark in ",.")
        sure_commas = sum(not _grouped(text, ",") and text.rfind(",") > text.rfind(".") for text in commas)
        sure_points = sum(not _grouped(text, ".") and text.rfind(".") > text.rfind(",") for text in points)
        if sure_commas > sure_points:
            return cls(",")
        return (
            cls(",", True)
            if commas and not points and all(text.count(",") == 1 for text in commas)
            else cls()
        )

    def parse(self, cell: Cell) -> float | complex:
        """NaN for an empty cell. Raises ValueError for text that is no number in this style."""
        if not isinstance(cell, str):
            return float("nan") if cell is None else cell
        if (text := unicodedata.normalize("NFKC", cell).strip().lower()) in _MISSING:
            return float("nan")
        if _SPACED.search(text):
            raise ValueError(cell)
        text, other = text.translate(_PLAIN), "," if self.decimal == "." else "."
        if other in text:
            if not _grouped(text, other):
                raise ValueError(cell)
            text = text.replace(other, "")
        text = re.sub(
            r"(?<=\d)d(?=[+-]?\d)",
            "e",
            re.sub(r"^\((.*j)\)$", r"\1", re.sub(r"\*?(?:im|i)(?=\)?$)", "j", text)),
        )
        if not _NUMBER.fullmatch(text := text.replace(",", ".").replace("+-", "-")):
            raise ValueError(cell)
        return complex(text) if text.endswith("j") else float(text)


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_number(cell: Cell) -> bool:
    """In either style; a missing value counts."""
    for style in (Style("."), Style(",")):
        try:
            style.parse(cell)
        except ValueError:
            continue
        return not (isinstance(cell, str) and cell.strip().endswith(","))
    return False
