"""CSV in which text stays text."""

import csv
import io
from collections.abc import Iterable, Sequence


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe comes first."""
    if isinstance(value, str) and (
        value.lstrip().startswith(tuple("=+-@＝＋－＠")) or value.startswith(("\t", "\r"))
    ):
        return f"'{value}"
    return value


def encoded(name: str, content: str | bytes) -> bytes:
    """Excel takes a CSV for Unicode only if it starts with a byte-order mark."""
    if isinstance(content, bytes):
        return content
    return content.encode(
        "utf-8-sig" if name.lower().endswith(".csv") and not content.isascii() else "utf-8", "replace"
    )
