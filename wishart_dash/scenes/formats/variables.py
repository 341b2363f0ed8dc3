"""Arrays among the variables of a MATLAB or R workspace."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from wishart_dash.errors import InputError
from wishart_dash.scenes.readers.base import Layer, in_memory
from wishart_dash.scenes.readers.names import parse_name

_DEEPEST, _FEWEST_VALUES = 4, 4


def arrays_in(variables: Mapping[str, Any], path: Path) -> list[Layer]:
    found = [layer for name, value in variables.items() for layer in _walk(str(name), value, path, ())]
    if not found:
        raise InputError(f"{path.name} holds no array of numbers.")
    return found


def _walk(name: str, value: Any, path: Path, parents: tuple[str, ...]) -> Iterator[Layer]:
    if members := _members(value):
        for key, member in members.items() if len(parents) < _DEEPEST else ():
            yield from _walk(str(key), member, path, (*parents, name))
    elif (
        hasattr(value, "shape")
        and hasattr(value, "dtype")
        and value.dtype.kind in "fciu"
        and value.size >= _FEWEST_VALUES
    ):
        array = value.astype(float).filled(np.nan) if np.ma.is_masked(value) else np.asarray(value)
        yield in_memory(name, array, path, "/".join(filter(None, parents)))


def _members(value: Any) -> Mapping[Any, Any]:
    """Of a struct, a list or a data frame; or the planes of an array whose bands have names."""
    if isinstance(value, list):
        return dict(enumerate(value[:50], 1))
    if isinstance(value, Mapping):
        return value
    if hasattr(value, "columns"):
        return {column: value[column].to_numpy() for column in value.columns}
    for dimension, labels in getattr(value, "coords", {}).items():
        if labels.size <= 36 and any(parse_name(str(label)) for label in labels.values):
            return {str(label): value.isel({dimension: k}).values for k, label in enumerate(labels.values)}
    return {}
