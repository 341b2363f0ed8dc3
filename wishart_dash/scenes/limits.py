"""How much one input may hold."""

from dataclasses import dataclass

from wishart_dash.errors import InputError

MB = 2**20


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
                f"The upload is {size / MB:,.0f} MB; the limit is {self.upload_bytes / MB:,.0f} MB. Crop "
                "the scene."
            )
        if count > self.files:
            raise InputError(f"The upload has {count:,} files; the limit is {self.files:,}.")


LIBRARY = Limits()
BROWSER = Limits(pixels=16_000_000)
