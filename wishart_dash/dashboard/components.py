"""Small building blocks of the page. Their markup and style are in static/."""

from collections.abc import Callable, Iterable
from html import escape
from pathlib import Path
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

FULL_WIDTH: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": 0}


def static(name: str) -> str:
    return (Path(__file__).parent / "static" / name).read_text(encoding="utf-8")


class Text(JSComponent):
    """A block of HTML. Callers escape all text that goes into it."""

    html = param.String()
    live = param.Boolean(doc="Whether screen readers announce changes.")

    _esm = static("text.js")
    _stylesheets: ClassVar[list[str]] = [static("text.css")]


class Tabs(JSComponent):
    pages = param.List(doc="Pairs of key and label.")
    active = param.String()

    _esm = static("tabs.js")
    _stylesheets: ClassVar[list[str]] = [static("tabs.css")]

    def __init__(self, on_click: Callable[[str], None], **options: Any) -> None:
        super().__init__(**options)
        self._on_click = on_click

    def _handle_msg(self, key: str) -> None:
        if key in dict(self.pages):
            self._on_click(key)


class Formula(JSComponent):
    """A fold with a formula and its explanation; hidden while there is none."""

    latex = param.String()
    explanation = param.String()

    _esm = static("formula.js")
    _stylesheets: ClassVar[list[str]] = [static("text.css")]


def paragraph(words: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(words)}</p>' if words else ""


def note_list(notes: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return f'<ul class="notes">{items}</ul>' if items else ""
