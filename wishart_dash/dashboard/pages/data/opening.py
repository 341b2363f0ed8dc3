"""The controls that open a scene: upload, choice, basis and multilooking."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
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
from wishart_dash.scenes.scene import Scene, with_basis

_HINT = f"A PolSARpro folder, as a zip or all its files, or a .npy. Up to {BROWSER.upload_bytes // MB} MB."


@dataclass(frozen=True)
class Loaded:
    """A scene as it was read, and as it is used after multilooking."""

    name: str
    original: Scene
    scene: Scene
    window: str = "1x1"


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

    def __init__(self, on_scene: Callable[[str, Scene, bool], None], redraw: Callable[[], None]) -> None:
        self._on_scene, self._redraw = on_scene, redraw
        self._loaded = _demo()
        self._undecided: dict[str, bytes] = {}
        self._choices: tuple[str, ...] = ()
        self._status, self._error = "", ""
        self._runner = Runner(pn.state.curdoc, self._arrived, self._failed, slow=True)
        self._receiver = Receiver(BROWSER, self._read, self._failed)

    def fields(self) -> list[Field]:
        scene, window = self._loaded.scene, self._loaded.window
        fields = [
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

    def _start(self, work: Work) -> None:
        self._say("Reading…")
        self._runner.start(work)

    def _read(self, files: dict[str, bytes]) -> None:
        self._undecided, self._choices = files, ()
        self._start(partial(_read, files, None))

    def _choose(self, choice: str) -> None:
        if choice:
            self._start(partial(_read, self._undecided, choice))

    def _rework(self, basis: str, window: str) -> None:
        self._start(partial(_rework, self._loaded, basis, window))

    def _arrived(self, outcome: Result) -> None:
        assert isinstance(outcome, _Outcome)
        self._choices = outcome.choices
        if outcome.loaded:
            self._loaded, self._undecided = outcome.loaded, {}
            self._on_scene(outcome.loaded.name, outcome.loaded.scene, outcome.reworked)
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


def _read(files: dict[str, bytes], choice: str | None) -> Iterator[Result]:
    try:
        scene = read_upload(files, BROWSER, choice)
    except ChoiceError as error:
        yield _Outcome("The upload can be read in several ways.", choices=error.choices)
        return
    name = next(iter(files)) if len(files) == 1 else f"{len(files)} uploaded files"
    yield _Outcome("", loaded=Loaded(f"{name} ({choice})" if choice else name, scene, scene))


def _rework(loaded: Loaded, basis: str, window: str) -> Iterator[Result]:
    original = with_basis(loaded.original, basis)
    scene = multilook(original, parse_window(window))
    yield _Outcome("", loaded=Loaded(loaded.name, original, scene, window), reworked=True)
