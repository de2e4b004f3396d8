"""The operator's list of dumps."""

import os
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...io.inputs import is_url, name_of, stem_of
from ...model.errors import AccessError, BeaconError, DumpError, OptionError
from ...model.options import ReadSettings
from ...model.text import quoted

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")
_KEYS = {"url": str, "path": str, "set": dict, "columns": str, "encoding": str, "same-as": bool}
_EXAMPLE = 'write each source as a table: [name], and below it url = "https://…" or path = "dump.txt"'


@dataclass(frozen=True)
class ListedSource:
    """One entry of the list."""

    name: str
    location: str
    reading: ReadSettings
    same_as: bool = False


def read_sources(path: Path, reading: ReadSettings) -> list[ListedSource]:
    """Read a sources file. `reading` has the options that hold for all of them."""
    try:
        tables = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        return [_source(name, table, path.parent, reading) for name, table in tables.items()]
    except OSError as error:
        raise AccessError(f"cannot read: {error.strerror}", "unreadable", str(path)) from None
    except (ValueError, RecursionError) as error:
        raise DumpError(f"this is not TOML in UTF-8: {error}; {_EXAMPLE}", file=str(path)) from None
    except BeaconError as error:
        raise DumpError(error.message, file=str(path)) from None


def _source(name: str, table: Any, folder: Path, reading: ReadSettings) -> ListedSource:
    _check_table(name, table)
    own = ReadSettings.of(
        {"meta": table.get("set"), "columns": table.get("columns"), "encoding": table.get("encoding")}
    )
    reading = replace(
        reading,
        meta={**reading.meta, **own.meta},
        columns=own.columns or reading.columns,
        encoding=own.encoding or reading.encoding,
    )
    location = table.get("url") or str((folder / os.path.expanduser(table["path"])).absolute())  # noqa: PTH111
    return ListedSource(name, location, reading, table.get("same-as", False))


def _check_table(name: str, table: Any) -> None:
    if not _NAME.fullmatch(name):
        raise OptionError(f"{quoted(name)} cannot stand in a URL; name the source with letters, digits and hyphens")
    if not isinstance(table, dict) or ("url" in table) == ("path" in table):
        raise OptionError(f"{name} needs either a url or a path; {_EXAMPLE}")
    for key, value in table.items():
        if key not in _KEYS:
            raise OptionError(f"{name} has the key {quoted(key)}; a source may have {', '.join(_KEYS)}")
        if _KEYS[key] is bool and not isinstance(value, bool):
            raise OptionError(f"{key} of {name} must be true or false, without quotes")
        texts = value.values() if isinstance(value, dict) else ()
        if not isinstance(value, _KEYS[key]) or not all(isinstance(text, str) for text in texts):
            raise OptionError(f'{key} of {name} must be in quotes, and set like set = {{ NAME = "…" }}')
    if "url" in table and not is_url(table["url"]):
        raise OptionError(f"the url of {name} is not http or https; give a file as path")


def named_after_files(inputs: Sequence[str], reading: ReadSettings) -> list[ListedSource]:
    sources: dict[str, ListedSource] = {}
    for location in inputs:
        name = stem = re.sub(r"[^A-Za-z0-9._-]+", "-", stem_of(name_of(location))).strip("._-")[:60] or "dump"
        number = 1
        while name in sources:
            number += 1
            name = f"{stem}-{number}"
        sources[name] = ListedSource(name, location, reading)
    return list(sources.values())
