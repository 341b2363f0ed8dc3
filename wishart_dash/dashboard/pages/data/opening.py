"""The controls that open a scene: upload, choice, basis and multilooking."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import panel as pn

from wishart_dash.dashboard.form import Field, button
from wishart_dash.dashboard.jobs import Runner, Work
from wishart_dash.dashboard.model import BASES
from wishart_dash.dashboard.page import Result
from wishart_dash.dashboard.upload import Receiver
from wishart_dash.scenes.demo import DEMO_NAME, demo_scene
from wishart_dash.scenes.limits import BROWSER, MB
from wishart_dash.scenes.multilook import multilook, parse_window
from wishart_dash.scenes.readers.base import ChoiceError
from wishart_dash.scenes.reading import read_upload
from wishart_dash.scenes.scene import Scene, check_same_grid, with_basis

_HINT = f"A PolSARpro folder, as a zip or all its files, or a .npy. Up to {BROWSER.upload_bytes // MB} MB."
_ROLES = {"scene": "A new scene", "filtered": "A filtered copy of this one"}


@dataclass(frozen=True)
class Loaded:
    """A scene as it was read, and as it is used after multilooking."""

    name: str
    original: Scene
    scene: Scene
    window: str = "1x1"
    # The same ground after the visitor's filter, as it was read and as it is used.
    copy: tuple[Scene, Scene] | None = None


@dataclass(frozen=True)
class _Outcome(Result):
    """A loaded scene, or the choices that must be settled first."""

    loaded: Loaded | None = None
    choices: tuple[str, ...] = ()
    reworked: bool = False


class Opener:
    """A failure changes nothing but the message beside these controls.

    `on_scene` is told whether the scene is the same ground as before. `redraw` shows `fields` again.
    """

    def __init__(self, on_scene: Callable[[Loaded, bool], None], redraw: Callable[[], None]) -> None:
        self._on_scene, self._redraw = on_scene, redraw
        self._loaded = _demo()
        self._undecided: dict[str, bytes] = {}
        self._choices: tuple[str, ...] = ()
        self._status, self._error, self._role = "", "", "scene"
        self._runner = Runner(pn.state.curdoc, self._arrived, self._failed, slow=True)
        self._receiver = Receiver(BROWSER, self._read, self._failed)

    def fields(self) -> list[Field]:
        scene, window = self._loaded.scene, self._loaded.window
        fields = [
            Field("select", "opens", "The next upload is", self._role, self._set_role, options=_ROLES),
            Field("upload", "upload", "Upload a scene", action=self._receiver.receive),
            Field("note", "status", self._status or _HINT, error=self._error),
        ]
        if self._choices:
            options = {"": "Choose…"} | {choice: choice for choice in self._choices}
            fields.append(
                Field("select", "choice", "Which one?", "", self._choose, style="main", options=options)
            )
        fields.append(
            button(
                "Open the simulated demo", lambda: self._start(lambda: iter([_Outcome("", loaded=_demo())]))
            )
        )
        if scene.dimension > 1:
            fields.append(
                Field(
                    "select",
                    "basis",
                    "Basis",
                    scene.basis,
                    lambda basis: self._rework(basis, window),
                    options=BASES,
                )
            )
        label = "Multilook, rows x columns"
        return [*fields, Field("text", "window", label, window, lambda text: self._rework(scene.basis, text))]

    def _set_role(self, role: str) -> None:
        self._role = role
        self._redraw()

    def _reader(self, choice: str | None) -> Work:
        return partial(_read, self._undecided, choice, self._loaded if self._role == "filtered" else None)

    def _start(self, work: Work) -> None:
        self._say("Reading…")
        self._runner.start(work)

    def _read(self, files: dict[str, bytes]) -> None:
        self._undecided, self._choices = files, ()
        self._start(self._reader(None))

    def _choose(self, choice: str) -> None:
        if choice:
            self._start(self._reader(choice))

    def _rework(self, basis: str, window: str) -> None:
        self._start(partial(_rework, self._loaded, basis, window))

    def _arrived(self, outcome: Result) -> None:
        assert isinstance(outcome, _Outcome)
        self._choices = outcome.choices
        if outcome.loaded:
            self._loaded, self._undecided, self._role = outcome.loaded, {}, "scene"
            self._on_scene(outcome.loaded, outcome.reworked)
        self._say(outcome.sentence)

    def _failed(self, reason: str) -> None:
        if not self._choices:
            self._undecided = {}
        self._say("", f"{reason} The scene on show is unchanged.")

    def _say(self, status: str, error: str = "") -> None:
        self._status, self._error = status, error
        self._redraw()


def _demo() -> Loaded:
    return Loaded(DEMO_NAME, demo_scene(), demo_scene())


def _read(files: dict[str, bytes], choice: str | None, copy_of: Loaded | None) -> Iterator[Result]:
    try:
        scene = read_upload(files, BROWSER, choice)
    except ChoiceError as error:
        yield _Outcome("The upload can be read in several ways.", choices=error.choices)
        return
    if copy_of:
        check_same_grid(copy_of.original, scene, ("The scene", "its filtered copy"))
        loaded = replace(copy_of, copy=(scene, multilook(scene, parse_window(copy_of.window))))
        yield _Outcome(
            "The filtered copy is open. Judge it on the Determinant page.", loaded=loaded, reworked=True
        )
        return
    name = next(iter(files)) if len(files) == 1 else f"{len(files)} uploaded files"
    yield _Outcome("", loaded=Loaded(f"{name} ({choice})" if choice else name, scene, scene))


def _rework(loaded: Loaded, basis: str, window: str) -> Iterator[Result]:
    original = with_basis(loaded.original, basis)
    scene = multilook(original, parse_window(window))
    copy = loaded.copy and (loaded.copy[0], multilook(loaded.copy[0], parse_window(window)))
    yield _Outcome("", loaded=Loaded(loaded.name, original, scene, window, copy), reworked=True)
