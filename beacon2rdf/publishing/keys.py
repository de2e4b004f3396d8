"""The keys of a dump's table. They follow from the arguments of `extract`, so a new option needs no entry here."""

import inspect
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, get_args, get_origin, get_type_hints

from ..api.extracting import extract
from ..io.settings_files import FIELDS, NUMBER, SWITCH, TEXT, TEXTS, ValueKind, location_in, texts_of
from ..model.errors import OptionError
from ..model.options import ExtractOptions, ReadSettings, parse_size

_RENAMED = {"source": "input", "meta": "set"}


class Argument(NamedTuple):
    """The argument of `extract` that a key stands for."""

    name: str
    kind: ValueKind
    is_path: bool
    is_negated: bool


def _arguments() -> dict[str, Argument]:
    parameters, settings = inspect.signature(extract).parameters, ReadSettings()
    hints = {**get_type_hints(extract), **get_type_hints(ExtractOptions)}
    arguments = {}
    for name, hint in hints.items():
        if name in ("return", "options") or name.startswith("_"):
            continue
        types = {get_origin(option) or option for option in (get_args(hint) or [hint])}
        # As on the command line, a switch that is on by default is turned off by no-….
        is_negated = (parameters[name].default if name in parameters else getattr(settings, name)) is True
        key = "no-" * is_negated + _RENAMED.get(name, name).replace("_", "-")
        arguments[key] = Argument(name, _kind(name, types), os.PathLike in types, is_negated)
    return arguments


def _kind(name: str, types: set[Any]) -> ValueKind:
    if name == "meta":
        return FIELDS
    if bool in types:
        return SWITCH
    if Mapping in types:
        return ValueKind(lambda value: TEXTS.fits(value) or FIELDS.fits(value), TEXTS.words)
    if int in types and (str in types or name == "max_size"):
        return ValueKind(lambda value: TEXT.fits(value) or NUMBER.fits(value), "a whole number, or in quotes")
    return NUMBER if int in types else TEXTS if Sequence in types else TEXT


ARGUMENTS = _arguments()


def as_arguments(table: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """Return the arguments of `extract` for the keys that are its options. Paths are relative to the folder."""
    return {ARGUMENTS[key].name: _value(key, value, folder) for key, value in table.items() if key in ARGUMENTS}


def _value(key: str, value: Any, folder: Path) -> Any:
    argument = ARGUMENTS[key]
    is_query_text = key == "query" and "{" in value
    if argument.is_path and not is_query_text:
        if not value or "-" in texts_of(value):
            raise OptionError(f"{key} must name a file")
        return location_in(folder, value) if isinstance(value, str) else [location_in(folder, path) for path in value]
    if key == "max-size":
        return parse_size(str(value))
    return not value if argument.is_negated else value
