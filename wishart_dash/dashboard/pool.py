"""The worker processes that all visitors' studies share."""

from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from threading import Lock

from wishart_dash.dashboard.cache import Cache
from wishart_dash.inference.study.design import Batch, run_batch
from wishart_dash.inference.workers import core_count, process_pool
from wishart_dash.numerics.arrays import FloatArray

WORKERS = min(core_count(), 4)
# Finished batches serve every visitor, and let a cancelled study resume.
_FINISHED: Cache[FloatArray] = Cache(20_000)
_LOCK, _HERE = Lock(), ContextVar("here", default=False)
_pool: ProcessPoolExecutor | None = None


@contextmanager
def in_this_process() -> Iterator[None]:
    """For a script, which a new worker would import and so run again."""
    token = _HERE.set(True)
    try:
        yield
    finally:
        _HERE.reset(token)


def submit(batch: Batch) -> Future[FloatArray]:
    if _HERE.get() and _FINISHED.get(batch) is None:
        _FINISHED.put(batch, run_batch(batch))
    if (known := _FINISHED.get(batch)) is None:
        future = _hand_over(batch)
        future.add_done_callback(partial(_keep, batch))
    else:
        future = Future()
        future.set_result(known)
    return future


def _hand_over(batch: Batch) -> Future[FloatArray]:
    """The pool starts with the first study, and again if a worker was killed."""
    global _pool
    with _LOCK:
        _pool = _pool or process_pool(WORKERS)
        try:
            return _pool.submit(run_batch, batch)
        except BrokenExecutor:
            _pool = process_pool(WORKERS)
            return _pool.submit(run_batch, batch)


def _keep(batch: Batch, future: Future[FloatArray]) -> None:
    if not future.cancelled() and future.exception() is None:
        _FINISHED.put(batch, future.result())
