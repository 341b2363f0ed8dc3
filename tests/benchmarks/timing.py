"""Timing that is fair to both sides."""

import statistics
import time


def side_by_side(*calls, rounds=5):
    """The median seconds of each call. They take turns, so that a slow spell of the machine hits all."""
    seconds = [[] for _ in calls]
    for _ in range(rounds):
        for call, found in zip(calls, seconds, strict=True):
            start = time.perf_counter()
            call()
            found.append(time.perf_counter() - start)
    return [statistics.median(found) for found in seconds]
