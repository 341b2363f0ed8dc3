"""How much one input may hold."""

from dataclasses import dataclass

MB = 2**20


@dataclass(frozen=True)
class Limits:
    upload_bytes: int = 256 * MB
    unpacked_bytes: int = 1024 * MB
    files: int = 1000
    # None leaves the size to the caller, as in the library and the command.
    pixels: int | None = None


LIBRARY = Limits()
BROWSER = Limits(pixels=16_000_000)
