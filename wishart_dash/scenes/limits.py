"""How much one input may hold."""

import os
from dataclasses import dataclass

from wishart_dash.errors import InputError

MB = 2**20


def megabytes(size: float) -> str:
    return f"{size / MB:,.{int(size < 10 * MB)}f} MB"


@dataclass(frozen=True)
class Limits:
    upload_bytes: int = 256 * MB
    unpacked_bytes: int = 1024 * MB
    files: int = 1000
    # None leaves the size to the caller, as in the library and the command.
    pixels: int | None = None

    def check_upload(self, size: int, count: int) -> None:
        if size > self.upload_bytes:
            raise InputError(
                f"The upload is {megabytes(size)}; the limit is {megabytes(self.upload_bytes)}. Crop the "
                "scene."
            )
        if count > self.files:
            raise InputError(f"The upload has {count:,} files; the limit is {self.files:,}.")

    def check_unpacked(self, name: str, size: int) -> None:
        if size > self.unpacked_bytes:
            raise InputError(
                f"{name} unpacks to {megabytes(size)} or more; the limit is "
                f"{megabytes(self.unpacked_bytes)}. Crop the scene first."
            )

    def check_scene(self, shape: tuple[int, int], pixel_bytes: int) -> None:
        """Before anything is allocated."""
        count = shape[0] * shape[1]
        if self.pixels and count > self.pixels:
            raise InputError(
                f"The scene has {count:,} pixels; the limit here is {self.pixels:,}. Crop it, or use the "
                "command line with --roi."
            )
        if hasattr(os, "sysconf") and count * pixel_bytes > os.sysconf("SC_PHYS_PAGES") * os.sysconf(
            "SC_PAGE_SIZE"
        ):
            raise InputError(
                f"{shape[0]:,} × {shape[1]:,} pixels take {megabytes(count * pixel_bytes)}, over the limit "
                "of this machine's memory. Read a region."
            )


LIBRARY = Limits()
BROWSER = Limits(pixels=16_000_000)
# Of all visitors' scenes together, and of one simulation.
SCENE_BYTES, MOST_DRAWS = 4096 * MB, 1_000_000
MOST_VISITORS, MOST_JOBS = 100, 8
