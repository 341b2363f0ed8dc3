"""Reading in a process of its own, so that a file which crashes or stalls a library cannot stop a server."""

import contextlib
import multiprocessing
import os
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np

from wishart_dash.errors import InputError
from wishart_dash.scenes.limits import MB, Limits
from wishart_dash.scenes.reading import Overrules, read_within
from wishart_dash.scenes.scene import Scene

SECONDS = 180


@cache
def warm_up() -> Any:
    """Start the process that readers are forked from, which takes a second, and return its context."""
    try:
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(["__main__", __name__])
        context.Process(target=os.getpid, daemon=True).start()
    except (ValueError, OSError):  # Windows, or a temporary folder too deep for a socket
        return multiprocessing.get_context("spawn")
    return context


def read_isolated(
    path: Path, overrules: Overrules, limits: Limits, allocate: Callable[..., np.ndarray] = np.empty
) -> Scene:
    """`allocate(shape, dtype)` provides the scene's memory, or refuses to."""
    ours, theirs = multiprocessing.Pipe(duplex=False)
    with tempfile.TemporaryDirectory(prefix="wishart-dash-") as scratch, ours:
        process = warm_up().Process(
            target=_work, args=(path, overrules, limits, scratch, theirs), daemon=True
        )
        process.start()
        theirs.close()
        try:
            if not ours.poll(SECONDS):
                raise InputError(f"Reading took over the limit of {SECONDS} seconds. Is the file damaged?")
            return _receive(ours, allocate)
        except EOFError:
            raise InputError(
                "The reader crashed on this file, or ran out of memory. Is it damaged?"
            ) from None
        finally:
            process.kill()
            process.join()


def _receive(connection: Connection, allocate: Callable[..., np.ndarray]) -> Scene:
    if isinstance(answer := connection.recv(), InputError):
        raise answer
    scene, shape, dtype = answer
    matrices = allocate(shape, dtype)
    flat, done = matrices.reshape(-1).view(np.uint8), 0
    while done < flat.size:
        done += connection.recv_bytes_into(flat[done:])
    return replace(scene, matrices=matrices)


def _work(path: Path, overrules: Overrules, limits: Limits, scratch: str, connection: Connection) -> None:
    tempfile.tempdir = scratch  # which the parent clears, however this process ends
    _cap_memory(3 * limits.unpacked_bytes + 1024 * MB)
    try:
        scene = read_within(path, None, overrules, limits)
    except InputError as error:
        connection.send(error)
        return
    connection.send((replace(scene, matrices=scene.matrices[:0]), scene.matrices.shape, scene.matrices.dtype))
    flat = scene.matrices.reshape(-1).view(np.uint8)
    for start in range(0, flat.size, MB):
        connection.send_bytes(flat[start : start + MB].data)


def _cap_memory(size: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has such a limit
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (size, size))
