"""From a path, or from uploaded files, to a Scene."""

import os
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from wishart_dash.errors import InputError
from wishart_dash.numerics.pauli import check_basis
from wishart_dash.scenes.archive import is_clutter, safe_parts, unpack
from wishart_dash.scenes.limits import LIBRARY, Limits
from wishart_dash.scenes.readers import READERS
from wishart_dash.scenes.readers.base import ChoiceError, Found
from wishart_dash.scenes.region import Box, Roi
from wishart_dash.scenes.scene import Scene, validate


def read(
    path: str | os.PathLike[str], roi: Roi = None, *, basis: str | None = None, choice: str | None = None
) -> Scene:
    """Read a file, a folder or a zip archive.

    `roi` is rows and columns, as "0:40,0:50" or a pair of slices; only that window is read. `basis` ("C" or
    "T") overrules the file. Where the input holds several scenes, the error lists the values for `choice`.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a file or folder, not {type(path).__name__}.")
    try:
        source = Path(path).expanduser()
        if not source.exists():
            raise InputError(f"{source} does not exist.")
        return _read(source, roi, basis, choice, LIBRARY)
    except OSError as error:
        raise InputError(f"{error.filename or path} cannot be read: {error.strerror or error}.") from None


def read_upload(files: Mapping[str, bytes], limits: Limits, choice: str | None = None) -> Scene:
    """Read files that arrived as names and bytes. Nothing stays on disk."""
    limits.check_upload(sum(map(len, files.values())), len(files))
    with TemporaryDirectory(prefix="wishart-dash-") as scratch:
        folder = Path(scratch, "upload")
        folder.mkdir()
        try:
            for name, content in files.items():
                folder.joinpath(*safe_parts(name)[-1:] or ("unnamed",)).write_bytes(content)
            return _read(folder, None, None, choice, limits)
        except OSError as error:
            raise InputError(f"The upload cannot be stored: {error.strerror}.") from None


def _read(source: Path, roi: Roi, basis: str | None, choice: str | None, limits: Limits) -> Scene:
    with TemporaryDirectory(prefix="wishart-dash-") as scratch:
        raster = _choose(_scenes_in(source, Path(scratch), limits), source, choice).open()
        box = Box.within(roi, raster.shape)
        rows, columns = box.shape
        if limits.pixels and rows * columns > limits.pixels:
            raise InputError(
                f"The scene has {rows * columns:,} pixels; the limit here is {limits.pixels:,}. "
                "Crop it, or use the command line with --roi."
            )
        try:
            matrices = raster.window(box)
        except MemoryError:
            raise InputError(f"{rows} × {columns} pixels do not fit in memory. Read a region.") from None
    notes = raster.notes
    if basis is not None and raster.basis not in (None, check_basis(basis)):
        notes += (f"The files name the basis {raster.basis}; it was taken as {basis}, as asked.",)
    elif basis is None and raster.basis is None and matrices.shape[-1] > 1:
        notes += (
            "The file does not state its basis, so covariance (C) is assumed; α and colours depend on it.",
        )
    return validate(matrices, basis or raster.basis or "C", notes)


def _scenes_in(source: Path, scratch: Path, limits: Limits) -> dict[str, Found]:
    """The scenes at `source` by name. Archives are opened only if nothing lies in plain view."""
    if source.is_dir():
        root, files = source, _files_below(source)
        found = _find(files)
    else:
        # One element file stands for the folder that it belongs to.
        root, files = source.parent, [source]
        beside = [path for path in root.iterdir() if path.is_file()]
        found = [scene for scene in _find(beside) if source in scene.files]
    archives = [path for path in files if path.suffix.lower() == ".zip"]
    if not found and len(archives) > 1:
        raise InputError(f"There are {len(archives)} zip archives here. Open one at a time.")
    if not found and archives:
        unpack(archives[0], scratch, limits)
        root, found = scratch, _find(_files_below(scratch))
    shared = Counter(scene.path for scene in found)
    return {_label(scene, root, shared[scene.path] > 1): scene for scene in found}


def _files_below(folder: Path) -> list[Path]:
    paths = sorted(folder.rglob("*"))
    return [path for path in paths if path.is_file() and not is_clutter(path.relative_to(folder).parts)]


def _find(files: list[Path]) -> list[Found]:
    return [scene for find in READERS.values() for scene in find(files)]


def _label(scene: Found, root: Path, needs_variant: bool) -> str:
    if scene.path == root:
        return scene.variant
    place = scene.path.relative_to(root).as_posix()
    return f"{place} {scene.variant}" if needs_variant else place


def _choose(scenes: dict[str, Found], source: Path, choice: str | None) -> Found:
    if not scenes:
        raise InputError(
            f"No scene was found in {source.name}. Give {', or '.join(READERS)}, or a zip of one."
        )
    if choice is None and len(scenes) == 1:
        return next(iter(scenes.values()))
    if choice is None:
        raise ChoiceError(f"There are {len(scenes)} ways to read this.", list(scenes))
    if choice not in scenes:
        raise ChoiceError(f"There is no scene {choice!r} here.", list(scenes))
    return scenes[choice]
