"""CSV, TSV and plain text."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from wishart_dash.errors import InputError
from wishart_dash.scenes.formats.cells import is_blank, is_number
from wishart_dash.scenes.formats.table import HEAD, Row, Table, filled, find_header, named_count
from wishart_dash.scenes.readers.base import Context, Layer

# On a tie the earlier wins, since commas and spaces also occur inside numbers.
_DELIMITERS = ("\t", ";", "|", ",", " ")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def layers(path: Path, context: Context) -> list[Layer]:
    encoding = _encoding(path)
    with path.open(encoding=encoding, errors="replace") as file:
        lines = (line.rstrip("\n\x1a").lstrip("\ufeff") for line in file)
        head = list(islice(lines, HEAD))
        if any("\x00" in line for line in head):
            raise InputError(
                f"{path.name} is not text. If it is a raw raster, it needs an ENVI header beside it."
            )
        delimiter = _delimiter(head, path)
        found = Table(
            _rows(chain(head, lines), delimiter), path, "", context.limits, delimiter == ","
        ).layers()
    note = ("The text is not Unicode, so names were read as Windows-1252; numbers do not depend on that.",)
    return [replace(layer, notes=layer.notes + note * (encoding == "cp1252")) for layer in found]


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(2**20)
    if marked := next((name for mark, name in _MARKS.items() if start.startswith(mark)), None):
        return marked
    for name, zeros in (("utf-16-le", start[1:400:2]), ("utf-16-be", start[:400:2])):
        if zeros.count(0) > 0.7 * len(zeros) and start[:400].count(0) < 1.2 * len(zeros):
            return name
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    # A quotation mark in a comment must not swallow the lines below it.
    lines = (line.replace('"', "") if line.startswith("#") else line for line in lines)
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    for cells in reader:
        yield (
            reader.line_num,
            [f"#{cells[1]}", *cells[2:]] if cells[:1] == ["#"] and delimiter == " " and cells[1:] else cells,
        )


def _delimiter(head: list[str], path: Path) -> str:
    if stated := re.fullmatch(r'"?sep=(.)"?', head[0] if head else ""):
        return stated[1]
    scores = {delimiter: _score(head, delimiter) for delimiter in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    body = [line.strip() for line in head if line[:1].isdigit()]
    if (
        best == ","
        and body
        and all(re.fullmatch(r"\d+(,\d+)?", line) for line in body)
        and not scores[best][0]
    ):
        raise InputError(
            f"In {path.name}, {body[0][:40]!r} may be one number or two. Put a heading above each column, "
            "or save it with decimal points."
        )
    return best


def _score(head: list[str], delimiter: str) -> tuple[int, float, int]:
    """The names that a delimiter finds, the share of rows that it makes sense of, and their width."""
    try:
        rows = [row for row in _rows(head[:60], delimiter) if filled(row[1])]
    except csv.Error:
        return -1, 0, 0
    header, start = find_header(rows)
    body = [cells for _, cells in rows[start:]]
    if not body:
        return -1, 0, 0
    names = () if header is None else rows[header][1]
    width = len(names) or len(body[0])
    sound = [
        width <= len(cells) <= width + 1
        and not (is_blank(cells[0]) and delimiter == " ")
        and (bool(names) or all(map(is_number, cells[:60])))
        for cells in body
    ]
    share = round(sum(sound) / len(body), 1)
    # A single heading over "1,5" says that the comma is a decimal mark; so does a row that it alone explains.
    fits = bool(names) and all(len(cells) == width for cells in body)
    return max(named_count(names), 0) * (share > 0.5) + fits, share, min(width, 2)
