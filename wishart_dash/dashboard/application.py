"""One visitor's application: the model, the open page, and the job that draws it."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import partial
from html import escape
from types import SimpleNamespace
from typing import Any

import panel as pn
import param

from wishart_dash.dashboard import shell
from wishart_dash.dashboard.background import Background
from wishart_dash.dashboard.cache import Cache
from wishart_dash.dashboard.components import FULL_WIDTH, Tabs, Text, paragraph
from wishart_dash.dashboard.controls import Controls
from wishart_dash.dashboard.form import Field, Form, button
from wishart_dash.dashboard.jobs import Runner
from wishart_dash.dashboard.model import EIGENVALUES, Model, shape_names
from wishart_dash.dashboard.page import Custom, Result, View
from wishart_dash.dashboard.pages import PAGES
from wishart_dash.dashboard.parameters import Amount, frozen_options
from wishart_dash.dashboard.pinning import Pins
from wishart_dash.dashboard.regions import demo_atlas
from wishart_dash.dashboard.settings import Settings
from wishart_dash.dashboard.site import DEFAULT, Site
from wishart_dash.dashboard.stage import Stage
from wishart_dash.dashboard.words import describe_settings
from wishart_dash.errors import InputError

_SIMULATED: Cache[Result] = Cache(200)
_REGION_LABELS = {"chosen": "Region", "clutter": "Clutter region"}


class Application:
    def __init__(self, page: str = "speckle", site: Site = DEFAULT) -> None:
        self.site, self.model = site, Model(atlas=demo_atlas())
        self.model.limit_draws(site.draws)
        self.page = PAGES.get(page, PAGES["speckle"])
        self._options = {key: each.options() for key, each in PAGES.items()}
        self._views = {key: each.views[0] for key, each in PAGES.items() if each.views}
        self._custom: dict[str, Custom] = {}
        self._result, self._refusal = Result(""), ""
        self._runner = Runner(pn.state.curdoc, self._show, self._failed)
        self._background = Background(pn.state.curdoc, self._show, self._failed)
        self._stage = Stage(self._tapped, self._cancelled)
        self._controls = Controls(self.change, self._refused)
        self._pins = Pins(lambda: describe_settings(self._settings()), lambda: self._show(self._result))
        self._tabs = Tabs(self.open, pages=[[key, each.label] for key, each in PAGES.items()], margin=0)
        self._heading, self._form = Text(**FULL_WIDTH), Form(sizing_mode="stretch_width")
        self._enter()
        if page not in PAGES:
            self._heading.html += paragraph(
                f"There is no page “{page[:60]}”. Choose from {', '.join(PAGES)}.", "refusal"
            )

    def close(self) -> None:
        """Free the visitor's data at once, whatever else still refers to their page."""
        self._runner.cancel()
        self._background.cancel()
        for custom in self._custom.values():
            custom.close()
        self._custom, self._result = {}, Result("")
        self.model.atlas = demo_atlas()
        self._stage.show_words(self._result)
        self._form.show([])

    def template(self) -> pn.Template:
        own = {
            "tabs": self._tabs,
            "heading": self._heading,
            "pins": self._pins.buttons,
            "controls": self._form,
        }
        return shell.frame(own | self._stage.parts)

    @property
    def view(self) -> View | None:
        return self._views.get(self.page.key)

    @property
    def options(self) -> param.Parameterized:
        return self._options[self.page.key]

    def open(self, page: str, view: str | None = None) -> None:
        self.page = PAGES[page]
        if view:
            self._views[page] = next(each for each in self.page.views if each.key == view)
        with pn.io.hold():
            self._enter()

    def change(self, changes: dict[str, Any]) -> None:
        """Apply changes of the model and of the page's options, or raise InputError and apply none."""
        own = {name: value for name, value in changes.items() if name in self.options.param}
        for name, value in own.items():
            if isinstance(parameter := self.options.param[name], Amount):
                own[name] = parameter.check(value)
        self.model.change(**{name: value for name, value in changes.items() if name not in own})
        self.options.param.update(**own)
        self.refresh()

    def refresh(self) -> None:
        """Bring the controls and the result up to date with the state."""
        self._controls.forget()
        self._refusal = ""
        self._form.show(self._fields())
        if self.view is None:
            self._stage.show_custom(self._custom[self.page.key].shown())
            return
        settings = self._settings()
        options = frozen_options(self.options, settings.dimension)
        cache = settings.region.results if settings.region else _SIMULATED
        key = (self.page.key, self.view.key, replace(settings, region=None), tuple(vars(options).items()))
        work = partial(_computed, cache, key, self.view, settings, options)
        if known := cache.get(key):
            self._stop()
            self._show(known)
        elif self.view.background:
            self._background.watch(key, work)
        else:
            self._runner.start(work)

    def _stop(self) -> None:
        """End the work for the view on show."""
        self._runner.cancel()
        if self.view and self.view.background:
            self._background.cancel()

    def _enter(self) -> None:
        page = self.page
        self._runner.cancel()
        self._background.watched = False
        self._pins.clear()
        self._tabs.active = page.key
        self._heading.html = f"<h2>{escape(page.question)}</h2>"
        self._stage.begin(self.view)
        if page.custom and page.key not in self._custom:
            self._custom[page.key] = page.custom(self)
        self.refresh()

    def _settings(self) -> Settings:
        region = self.view.region if self.view else "never"
        return self.model.settings(
            region == "always" or (region == "optional" and self.model.source == "region")
        )

    def _fields(self) -> list[Field]:
        """The controls that have an effect now."""
        view, model, options = self.view, self.model, self.options
        if view is None:
            return self._custom[self.page.key].fields()
        settings = self._settings()
        on_fit = view.region == "optional" and settings.region is not None and view.region_controls is None
        names = _control_names(view, model, settings, frozen_options(options, settings.dimension))
        last = [button("Copy this fit into the sliders", self._adopt_fit)] if on_fit else []
        fields = [
            self._region_field(name)
            if name in _REGION_LABELS
            else self._controls.field(options if name in options.param else model, name, settings.dimension)
            for name in names
        ]
        choices = {each.key: each.label for each in self.page.views}
        selector = Field(
            "select",
            "view",
            "View",
            view.key,
            partial(self.open, self.page.key),
            style="main",
            options=choices,
        )
        return [selector, *fields, *last] if len(choices) > 1 else [*fields, *last]

    def _region_field(self, role: str) -> Field:
        atlas = self.model.atlas

        def choose(name: str) -> None:
            self.change({"atlas": replace(atlas, **{role: name})})

        names, tip = {name: name for name in atlas.regions}, "Draw and name regions on the Data page."
        return Field("select", role, _REGION_LABELS[role], getattr(atlas, role), choose, tip, options=names)

    def _show(self, result: Result) -> None:
        self._result = result
        with pn.io.hold():
            self._stage.show(self._pins.over(result))
            if self._refusal:
                self._stage.complain(self._refusal)

    def _tapped(self, chart: int, x: float, y: float) -> None:
        if self.view and self.view.tap and (changes := self.view.tap(self._settings(), chart, x, y)):
            try:
                self.change(changes)
            except InputError as error:
                self._refused(str(error))

    def _adopt_fit(self) -> None:
        region = self.model.atlas.region
        if not region.is_fitted:
            self._stage.complain("This region has no fit to copy yet.")
            return
        try:
            self.model.adopt(region.fit(self.model.fitted_family), region.scene.basis)
        except InputError as error:
            self._refused(f"This fit lies outside the sliders' range. {error}")
        else:
            self.refresh()

    def _refused(self, reason: str) -> None:
        """The job for the last valid settings runs on, so the picture that stays is theirs."""
        self._refusal = f"{reason} The last valid settings still hold."
        self._form.show(self._fields())
        self._stage.complain(self._refusal)

    def _failed(self, reason: str) -> None:
        self._show(Result(""))
        self._stage.complain(reason)

    def _cancelled(self) -> None:
        self._stop()
        sentence = self._result.sentence if self._result.charts else "Cancelled."
        note = "Cancelled: what is missing was not computed. Move a control to start again."
        self._show(replace(self._result, sentence=sentence, progress=None, notes=(note, *self._result.notes)))


def _control_names(view: View, model: Model, settings: Settings, options: SimpleNamespace) -> list[str]:
    groups = {
        "eigenvalues": EIGENVALUES[: model.dimension],
        "preset": ["preset", "matrix", "basis"] if model.preset == "typed" else ["preset"],
        "texture": ["family", *shape_names(model.family)],
    }
    controls = view.region_controls if settings.region and view.region_controls is not None else view.controls
    listed = controls(settings, options) if callable(controls) else controls
    names = [name for entry in listed for name in groups.get(entry, [entry])]
    if view.region != "optional":
        return names
    if settings.region and view.region_controls is None:
        names = ["fitted_family", *(name for name in names if name in vars(options))]
    return ["source", *["chosen"] * bool(settings.region), *names]


def _computed(
    cache: Cache[Result], key: Hashable, view: View, settings: Settings, options: SimpleNamespace
) -> Iterator[Result]:
    for result in view.compute(settings, options):
        if result.final:
            cache.put(key, result)
        yield result


def create(site: Site = DEFAULT) -> pn.Template:
    """The page for a new visitor, opened where the link's `?page=` says."""
    page = pn.state.session_args.get("page", [b"speckle"])[0].decode(errors="replace")
    application = Application(page, site)
    pn.state.on_session_destroyed(lambda context: application.close())
    return application.template()
