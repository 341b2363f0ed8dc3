"""One HTML file that holds charts, tables and words, and needs no network."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

from bokeh.embed import components
from bokeh.resources import Resources

from wishart_dash._version import __version__
from wishart_dash.plots.chart import Chart
from wishart_dash.plots.legend import caption
from wishart_dash.plots.live import LiveChart
from wishart_dash.plots.tables import Table, table_html

_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")


def html_document(title: str, parts: Sequence[str | Chart | Table], footer: str = "") -> str:
    """Strings are paragraphs of plain text."""
    figures = [LiveChart(part).figure for part in parts if isinstance(part, Chart)]
    script, places = components(figures) if figures else ("", ())
    plots, body = iter(places), []
    for part in parts:
        if isinstance(part, Chart):
            body.append(f'<figure>{caption(part)}<div class="plot">{next(plots)}</div></figure>')
        else:
            body.append(table_html(part) if isinstance(part, Table) else f"<p>{escape(part)}</p>")
    library = Resources("inline", components=["bokeh"]).render_js()
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<style>{_STYLE}</style>{library}</head><body><h1>{escape(title)}</h1>{''.join(body)}"
        f"<footer>wishart-dash {__version__}{footer and ', '}{escape(footer)}</footer>{script}</body></html>"
    )
