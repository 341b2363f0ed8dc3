"""The HTML page that holds the components. Nothing in it loads from another host."""

from collections.abc import Mapping
from urllib.parse import quote

import panel as pn

from wishart_dash.dashboard.components import FULL_WIDTH, static

_PAGE = static("page.html")
_VARIABLES = {
    "style": static("page.css"),
    "script": static("page.js"),
    "logo": f"data:image/svg+xml,{quote(static('logo.svg'))}",
}

_NOTEBOOK = {"--paper": "#fff", "--ink": "#1d2329", "--accent": "#1c6aa8", "--on-accent": "#fff"}
_NOTEBOOK |= {"--danger": "#c62828", "--line": "#80889166", "background": "#fff", "color-scheme": "light"}


def frame(parts: Mapping[str, pn.viewable.Viewable]) -> pn.Template:
    """Each part is a Bokeh root of its own, so a change in one never lays out the others."""
    parts["tabs"].whole_page = True
    page = pn.Template(_PAGE, items=dict(parts))
    for name, value in _VARIABLES.items():
        page.add_variable(name, value)
    return page


def in_notebook(parts: Mapping[str, pn.viewable.Viewable]) -> pn.Column:
    """The same parts as one layout, since a notebook has no page for the template."""

    def place(name: str) -> pn.Column:
        plot = pn.Column(parts[f"{name}_plot"], height=340, **FULL_WIDTH)
        column = pn.Column(parts[f"{name}_caption"], plot, **FULL_WIDTH)

        def hide_if_empty(classes: list[str]) -> None:
            column.visible = "empty" not in classes

        pn.bind(hide_if_empty, parts[f"{name}_caption"].param.css_classes, watch=True)
        hide_if_empty(parts[f"{name}_caption"].css_classes)
        return column

    middle = pn.Column(
        pn.Row(parts["heading"], parts["tools"], **FULL_WIDTH),
        pn.Row(place("first"), place("second"), **FULL_WIDTH),
        *(parts[name] for name in ("sentence", "progress", "lesson", "details", "formula")),
        **FULL_WIDTH,
    )
    tabs = pn.Row(parts["tabs"], styles={"background": "#12304a", "overflow-x": "auto"}, **FULL_WIDTH)
    controls = pn.Column(parts["controls"], width=240, margin=(0, 16, 0, 0))
    return pn.Column(
        tabs, pn.Row(controls, middle, sizing_mode="stretch_width"), styles=_NOTEBOOK, **FULL_WIDTH
    )
