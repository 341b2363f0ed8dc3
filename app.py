"""Entry point for `panel serve app.py`."""

from wishart_dash.dashboard.application import create

create().servable(title="wishart-dash")
