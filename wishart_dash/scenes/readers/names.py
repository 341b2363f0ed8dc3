"""What the name of a band, a column or a file says about its place in the matrix."""

import re
import unicodedata
from dataclasses import dataclass

_PARTS = {
    "real": "real",
    "re": "real",
    "r": "real",
    "imaginary": "imag",
    "imag": "imag",
    "im": "imag",
    "i": "imag",
}
# For a scattering amplitude, SNAP's i is the in-phase part.
_CHANNEL_PARTS = _PARTS | {"i": "real", "q": "imag"}
_UNITS = {
    "db": "db",
    "amplitude": "amplitude",
    "amp": "amplitude",
    "intensity": "power",
    "power": "power",
    "linear": "power",
}
_BEFORE, _AFTER = "(?P<before>real|imag|re|im)?", "(?P<after>real|imag|re|im|r|i)?"
_PATTERNS = {
    "element": rf"(?<![a-z0-9]){_BEFORE}(?P<letter>[ct])_?(?P<first>[1-6])_?(?P<second>[1-6])"
    rf"{_AFTER}(?![a-z0-9])",
    "product": rf"(?<![a-z]){_BEFORE}(?P<first>[hvrl][hv])(?P<second>[hvrl][hv]){_AFTER}(?![a-z])",
    "S": rf"(?<![a-z0-9]){_BEFORE}s(?P<first>[12][12]){_AFTER}(?![a-z0-9])",
    "channel": rf"(?<![a-z]){_BEFORE}(?:s_?)?(?P<first>[hvrl][hv]){_AFTER}(?![a-z])",
}


@dataclass(frozen=True)
class Name:
    """`kind` is "C" or "T" for an element, "product" as in HHHV, and "S" or "channel" as in s12 and HV."""

    kind: str
    first: str
    second: str
    # "real", "imag", or empty for a whole value.
    part: str
    units: str | None
    # The rest of the name, which tells the dates of a stack apart.
    tag: str


def parse_name(text: str) -> Name | None:
    text = unicodedata.normalize("NFKC", text[:300]).lower()
    for kind, pattern in _PATTERNS.items():
        if matches := list(re.finditer(pattern, text)):
            return _name(kind, matches[-1], text)
    return None


def _name(kind: str, match: re.Match[str], text: str) -> Name:
    found, parts = match.groupdict(), _CHANNEL_PARTS if kind in ("S", "channel") else _PARTS
    before, after = (re.findall(r"[^\W_]+", rest) for rest in (text[: match.start()], text[match.end() :]))
    part = found["before"] or found["after"] or ""
    for words, index in ((after, 0), (before, -1), (before, 0)):
        if not part and words and words[index] in parts:
            part = words.pop(index)
    words = [word for word in (*before, *after) if word not in ("part", "bin")]
    units = [_UNITS[word] for word in words if word in _UNITS]
    return Name(
        found["letter"].upper() if kind == "element" else kind,
        found["first"].upper(),
        found.get("second", "").upper(),
        parts.get(part, ""),
        "db" if "db" in units else next(iter(units), None),
        # SNAP numbers the bands of one later date slv1, slv2, …, so only a date tells them apart.
        "_".join(
            re.sub(r"^(slv|sec)\d+$", r"\1", word) if len(words) > 1 else word
            for word in words
            if word not in _UNITS
        ),
    )


def is_dated(label: str) -> bool:
    """Whether a scene's label names it as one date of a stack."""
    return bool(re.search(r"(?<![a-z])(mst|slv|ref|sec)(?![a-z])|#\d+$", label))
