"""The fields for the model's and a page's parameters."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import param

from wishart_dash.dashboard.form import Field
from wishart_dash.dashboard.parameters import Amount, Choice
from wishart_dash.errors import InputError


class Controls:
    """Fields ask `apply` for a change. A refused one stays in its field, and `refuse` gets the reason."""

    def __init__(self, apply: Callable[[dict[str, Any]], None], refuse: Callable[[str], None]) -> None:
        self._apply, self._refuse = apply, refuse
        self._refused: dict[str, tuple[Any, str]] = {}

    def forget(self) -> None:
        self._refused = {}

    def field(self, owner: param.Parameterized, name: str, dimension: int) -> Field:
        parameter, value = owner.param[name], getattr(owner, name)
        field = Field("text", name, parameter.label, value, partial(self._changed, name), parameter.doc)
        if isinstance(parameter, Amount):
            stops, action = parameter.stops_at(dimension), lambda text: self._changed(name, _number(text))
            field = replace(field, kind="dial", value=f"{value:.10g}", stops=stops, action=action)
        elif isinstance(parameter, Choice):
            chosen, options = parameter.resolve(value, dimension), parameter.choices_at(dimension)
            field = replace(field, kind="select", value=chosen, options=options)
        elif isinstance(parameter, param.Boolean):
            field = replace(field, kind="switch")
        if name not in self._refused:
            return field
        entered, reason = self._refused[name]
        return replace(
            field, value=f"{entered:.10g}" if isinstance(entered, float) else entered, error=reason
        )

    def _changed(self, name: str, value: Any) -> None:
        earlier = {other: entered for other, (entered, _) in self._refused.items() if other != name}
        self.forget()
        # A refused value may be fine together with this one, such as a zero once another is positive.
        for others in [earlier, {}] if earlier else [{}]:
            try:
                self._apply(others | {name: value})
                return
            except InputError as error:
                reason = str(error)
        self._refused = {name: (value, reason)}
        self._refuse(reason)


def _number(text: str) -> float | str:
    """Anything that is no number stays text, for the check to name. 3,5 is a decimal; 20,000 is unclear."""
    whole, comma, decimals = text.partition(",")
    try:
        return float(f"{whole}.{decimals}" if comma and (len(decimals) != 3 or whole == "0") else text)
    except ValueError:
        return text
