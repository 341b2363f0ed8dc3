"""The HTML page that holds the components. Nothing in it loads from another host."""

from collections.abc import Mapping
from urllib.parse import quote

import panel as pn

from wishart_dash.dashboard.components import static

_PAGE = static("page.html")
_VARIABLES = {
    "style": static("page.css"),
    "theme": static("theme.js"),
    "logo": f"data:image/svg+xml,{quote(static('logo.svg'))}",
}


def frame(parts: Mapping[str, pn.viewable.Viewable]) -> pn.Template:
    """Each part is a Bokeh root of its own, so a change in one never lays out the others."""
    page = pn.Template(_PAGE, items=dict(parts))
    for name, value in _VARIABLES.items():
        page.add_variable(name, value)
    return page
