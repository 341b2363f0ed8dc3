"""Unpacking a zip archive, within limits and never outside the given folder."""

import contextlib
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from lzma import LZMAError
from pathlib import Path

from wishart_dash.errors import InputError
from wishart_dash.scenes.limits import Limits

Member = tuple[tuple[str, ...], zipfile.ZipInfo]


def is_clutter(parts: tuple[str, ...]) -> bool:
    return any(part == "__MACOSX" or part.startswith((".", "~$")) for part in parts)


def safe_parts(name: str) -> tuple[str, ...]:
    """A path from outside as plain names, with no root, drive or step upwards."""
    parts = (re.sub(r"[\x00-\x1f:]", "_", part) for part in re.split(r"[/\\]", name))
    return tuple(part for part in parts if part.strip(". "))


def unpack(archive: Path, folder: Path, limits: Limits) -> None:
    with _opened(archive, limits) as (opened, members):
        for parts, member in members:
            target = folder.joinpath(*parts)
            target.parent.mkdir(parents=True, exist_ok=True)
            # zipfile stops at the declared size, so a false header cannot pass the limit.
            with opened.open(member) as source, target.open("xb") as copy:
                shutil.copyfileobj(source, copy)


def check_size(archive: Path, limits: Limits) -> None:
    with _opened(archive, limits):
        pass


@contextlib.contextmanager
def _opened(archive: Path, limits: Limits) -> Iterator[tuple[zipfile.ZipFile, list[Member]]]:
    try:
        with zipfile.ZipFile(archive) as opened:
            members = [(safe_parts(member.filename), member) for member in opened.infolist()]
            members = [
                (parts, m) for parts, m in members if parts and not m.is_dir() and not is_clutter(parts)
            ]
            _check_members(archive.name, [member for _, member in members], limits)
            yield opened, members
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, LZMAError, EOFError, RuntimeError, OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) and error.strerror else error
        raise InputError(f"{archive.name} cannot be unpacked ({cause}). Save it again.") from None


def _check_members(name: str, members: list[zipfile.ZipInfo], limits: Limits) -> None:
    if len(members) > limits.files:
        raise InputError(f"{name} holds {len(members):,} files; the limit is {limits.files:,}.")
    if any(member.flag_bits & 1 for member in members):
        raise InputError(f"{name} is protected by a password. Make the archive again without one.")
    limits.check_unpacked(name, sum(member.file_size for member in members))
