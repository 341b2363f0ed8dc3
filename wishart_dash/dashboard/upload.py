"""Receives an upload piece by piece, within limits that hold on the server."""

from collections.abc import Callable
from typing import Any

from wishart_dash.errors import InputError
from wishart_dash.scenes.limits import Limits


class Receiver:
    """Hands over the files as names and bytes, and keeps none of them."""

    def __init__(
        self, limits: Limits, on_files: Callable[[dict[str, bytes]], None], on_refusal: Callable[[str], None]
    ) -> None:
        self._limits, self._on_files, self._on_refusal = limits, on_files, on_refusal
        self._files: list[tuple[str, list[bytes]]] = []
        self._size = 0

    def receive(self, message: dict[str, Any]) -> bool:
        """Whether the browser should go on."""
        try:
            self._take(message)
        except InputError as error:
            self._files = []
            self._on_refusal(str(error))
        return bool(self._files)

    def _take(self, message: dict[str, Any]) -> None:
        step = message["upload"]
        if step == "begin":
            self._limits.check_upload(message["size"], len(message["names"]))
            if len(set(message["names"])) < len(message["names"]):
                raise InputError("Two of the files have the same name. Upload one folder, or a zip.")
            self._files, self._size = [(str(name), []) for name in message["names"]], 0
        elif step == "unreadable":
            raise InputError(
                "The browser could not read that. For a folder, choose its files or a zip of it."
            )
        elif step == "chunk" and self._files:
            # The announced size only makes a refusal quick; this count is what holds.
            self._size += len(message["data"])
            self._limits.check_upload(self._size, len(self._files))
            self._files[message["index"]][1].append(bytes(message["data"]))
        elif self._files:
            files, self._files = self._files, []
            self._on_files({name: b"".join(chunks) for name, chunks in files})
