"""The threads that keep work off the event loop."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import TypeVar

import panel as pn
from bokeh.document import Document

Value = TypeVar("Value")

# Slow steps have a pool of their own, so that one visitor's fit never queues ahead of another's slider.
QUICK, SLOW = ThreadPoolExecutor(2, "quick"), ThreadPoolExecutor(3, "slow")
# These mostly wait for the process that reads a file.
READING = ThreadPoolExecutor(2, "reading")


def stop() -> None:
    for threads in (QUICK, SLOW, READING):
        threads.shutdown(wait=False, cancel_futures=True)


def has_visitor(document: Document) -> bool:
    """A session outlives its tab by many seconds."""
    session = getattr(document.session_context, "session", None)
    return session is not None and session.connection_count > 0


def served(document: Document | None) -> Document | None:
    """None where there is no server, as in a notebook."""
    return document if document is not None and document.session_context is not None else None


def aside(
    document: Document | None, work: Callable[[], Value], then: Callable[[Future[Value]], None]
) -> None:
    """Do one piece of work in a thread, and hand its outcome back on the event loop."""
    future = SLOW.submit(work)
    if live := served(document):

        def hand_back() -> None:
            future.add_done_callback(lambda done: live.add_next_tick_callback(partial(then, done)))

        pn.state.onload(hand_back)  # changes made while the browser is still loading can be lost
    else:
        future.exception()  # waits
        then(future)
