"""Hands a study's batches to workers, a few at a time."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait

from wishart_dash.inference.study.design import Batch
from wishart_dash.inference.study.tally import Tally
from wishart_dash.numerics.arrays import FloatArray

Submit = Callable[[Batch], Future[FloatArray]]
_LONGEST_STEP = 0.3


def run(tally: Tally, submit: Submit, at_once: int, patience: float) -> Iterator[None]:
    """Fill the tally, yielding whenever a batch arrives or `patience` seconds pass.

    Only `at_once` batches are out at a time, so dropping this iterator ends the study.
    """
    out: dict[Future[FloatArray], Batch] = {}
    batches, last = tally.study.batches(), time.monotonic()
    try:
        while True:
            while len(out) < at_once and (batch := next(batches, None)):
                if (future := submit(batch)).done():
                    tally.add(batch, future.result())
                    if time.monotonic() - last > _LONGEST_STEP:  # `submit` did the work itself
                        yield
                        last = time.monotonic()
                else:
                    out[future] = batch
            if not out:
                return
            yield
            last = time.monotonic()
            for future in wait(out, patience, FIRST_COMPLETED).done:
                tally.add(out.pop(future), future.result())
    finally:
        for future in out:
            future.cancel()
