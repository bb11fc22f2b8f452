"""The [variants] table: parameters, their options, and every combination of them."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from frameflow.errors import InputError, located
from frameflow.model.limits import Limits
from frameflow.model.tables import canonical

Document = Mapping[str, Any]
Label = str | float
_KeyPath = tuple[str, ...]


@dataclass(frozen=True)
class Option:
    """One value of a parameter."""

    label: Label  # what the parameter's column shows
    keys: Document  # of a case file, checked


def read_variants(table: Document, check: Callable[[Document], Document]) -> dict[str, tuple[Option, ...]]:
    """Each parameter's options. A list of values varies the key that holds it; named tables set any keys."""
    parameters = {}
    for path, values in _leaves(table):
        name = ".".join(path)
        with located(f"variants.{name}"):
            if not isinstance(values, list | tuple) or not values:
                raise InputError("this is not a list of options. Write them as [first, second].")
            options = tuple(_option(path, value, check) for value in values)
            if len({option.label for option in options}) < len(options) or name in parameters:
                raise InputError("an option is listed twice. Remove or rename one.")
        parameters[name] = options
    return parameters


def _option(path: _KeyPath, value: Any, check: Callable[[Document], Document]) -> Option:
    if isinstance(value, Mapping):
        if not isinstance(value.get("name"), str):
            raise InputError('an option that is a table has no name. Add name = "...".')
        label, keys = value["name"], {key: entry for key, entry in value.items() if key != "name"}
    else:
        label, keys = _label(value), value
        for key in reversed(path[0].split(".") if len(path) == 1 else path):  # "a.b" in quotes is a.b
            keys = {key: keys}
    checked = check(keys)
    if "variants" in checked:
        raise InputError("an option has variants of its own. List them as another parameter.")
    return Option(label, checked)


def _label(value: Any) -> Label:
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, int | float) and math.isfinite(value) else str(value)


def _leaves(table: Document, path: _KeyPath = ()) -> Iterator[tuple[_KeyPath, Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping) and value:
            yield from _leaves(value, (*path, key))
        else:
            yield (*path, key), value


def combinations(
    parameters: Mapping[str, tuple[Option, ...]], overrides: Document, limits: Limits
) -> list[dict[str, Option]]:
    """One option of each parameter, in every way; the last parameter changes fastest."""
    limits.require("variants", math.prod(map(len, parameters.values())), "combinations of variants")
    setters = {_folded(path): "an option of the command" for path, _ in _leaves(overrides)}
    for name, options in parameters.items():
        for path in {path for option in options for path, _ in _leaves(option.keys)}:
            if (other := setters.setdefault(_folded(path), f"variants.{name}")) != f"variants.{name}":
                raise InputError(f"both {other} and variants.{name} set '{'.'.join(path)}'. Remove one.")
    return [dict(zip(parameters, chosen, strict=True)) for chosen in itertools.product(*parameters.values())]


def _folded(path: _KeyPath) -> _KeyPath:
    return tuple(map(canonical, path))
