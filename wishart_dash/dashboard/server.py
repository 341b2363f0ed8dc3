"""The web server."""

import errno
import gc
from collections.abc import Sequence
from importlib import import_module

import panel as pn
from threadpoolctl import threadpool_limits

from wishart_dash.dashboard.application import create
from wishart_dash.dashboard.lessons.marking import rehearse
from wishart_dash.dashboard.regions import demo_atlas
from wishart_dash.dashboard.site import Site
from wishart_dash.errors import InputError
from wishart_dash.scenes.isolated import warm_up


def serve(port: int, address: str, browser: bool, origins: Sequence[str], site: Site) -> None:
    """Serve until interrupted. Pages opened from this machine may always connect; `origins` adds others."""
    threadpool_limits(1)  # the matrices are tiny, so BLAS threads would only spin
    site.lessons.check(rehearse)
    for fault in (*site.shelf.faults, *site.lessons.faults):
        print(f"Not listed: {fault}", flush=True)
    warm_up()
    demo_atlas()
    for name in ("stats", "optimize", "interpolate", "ndimage"):
        import_module(f"scipy.{name}")  # the library loads these on first use, which a visitor would wait for
    gc.freeze()  # Bokeh collects after every session, and need not walk the libraries each time
    local = [f"{host}:{port}" for host in {"localhost", "127.0.0.1", address} if ":" not in host]
    try:
        pn.serve(
            {"/": lambda: create(site)},
            port=port,
            address=address,
            show=browser,
            liveness=True,
            title="wishart-dash",
            websocket_origin=[*local, *origins],
        )
    except OSError as error:
        advice = "another --port" if error.errno in (errno.EADDRINUSE, errno.EACCES) else "another --address"
        raise InputError(f"Cannot listen on {address}:{port}: {error.strerror}. Choose {advice}.") from None
