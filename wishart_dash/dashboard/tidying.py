"""Ends the sessions of visitors who have left, and hands their memory back to the system."""

import contextlib
import ctypes
import gc
from typing import Any

import panel as pn
from panel.io.state import set_curdoc

# A page may take this long to load its scripts and connect, as on a classroom's wireless network.
ARRIVAL_MS = 90_000
SWEEP_MS = 2000
_QUIET_SWEEPS = 5


class Sweeper:
    """Bokeh has one lifetime for pages that have not connected yet and for those that have gone."""

    def __init__(self, server: Any) -> None:
        self._server, self._countdown = server, 0

    def __call__(self) -> None:
        for session in self._server.get_sessions():
            with set_curdoc(session.document):
                if pn.state.loaded and not session.connection_count:
                    session.request_expiration()
                    self._countdown = _QUIET_SWEEPS
        self._countdown -= 1
        if self._countdown == 0:
            _release_memory()


def _release_memory() -> None:
    gc.collect()
    with contextlib.suppress(
        AttributeError, OSError, TypeError
    ):  # only glibc has it, and only glibc needs it
        ctypes.CDLL(None).malloc_trim(0)
