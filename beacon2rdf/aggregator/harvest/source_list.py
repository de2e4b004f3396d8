"""The operator's list of dumps: TOML with a table for each, or a URL or path on each line."""

import hashlib
import os
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...io.file_kinds import has_dump_fields, looks_like
from ...io.inputs import is_url, name_of, stem_of
from ...model.errors import AccessError, BeaconError, DumpError, OptionError
from ...model.options import ReadSettings
from ...model.text import quoted
from ...uris.encoding import host

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")
_KEYS = {"url": str, "path": str, "set": dict, "columns": str, "encoding": str, "same-as": bool}
_EXAMPLE = 'write each source as a table: [name], and below it url = "https://…" or path = "dump.txt"'
_STARTS_AS_TOML = re.compile(r"""(?:\s*#.*\n)*+\s*(?:\[|[\w."'-]+\s*=)""")
_COMMENT = re.compile(r"(?:^|\s)#.*")


@dataclass(frozen=True)
class ListedSource:
    """One entry of the list."""

    name: str
    location: str
    reading: ReadSettings
    same_as: bool = False


@dataclass
class SourceList:
    """What a list names."""

    sources: list[ListedSource]
    redirect_files: list[str] = field(default_factory=list)


def read_source_list(path: Path, reading: ReadSettings) -> SourceList:
    """Read a list in either form. `reading` has the options that hold for all sources."""
    try:
        text = path.read_text(encoding="utf-8-sig")
        is_toml = path.suffix == ".toml" or _STARTS_AS_TOML.match(text)
        return _from_toml(text, path.parent, reading) if is_toml else _from_lines(text, path.parent, reading)
    except OSError as error:
        raise AccessError(f"cannot read: {error.strerror}", "unreadable", str(path)) from None
    except UnicodeError:
        raise DumpError("this is not TOML or a plain list in UTF-8; save it as that", file=str(path)) from None
    except (ValueError, RecursionError) as error:
        raise DumpError(f"this is not TOML in UTF-8: {error}; {_EXAMPLE}", file=str(path)) from None
    except BeaconError as error:
        raise DumpError(error.message, file=str(path), line=error.line) from None


def named_after_files(inputs: Sequence[str], reading: ReadSettings) -> list[ListedSource]:
    sources: dict[str, ListedSource] = {}
    for location in inputs:
        name = stem = _slug(stem_of(name_of(location)), 60)
        number = 1
        while name in sources:
            number += 1
            name = f"{stem}-{number}"
        sources[name] = ListedSource(name, location, reading)
    return list(sources.values())


def _from_lines(text: str, folder: Path, reading: ReadSettings) -> SourceList:
    if looks := "a dump" if has_dump_fields(text.encode()) else looks_like(text.encode()):
        raise DumpError(f"this looks like {looks}, not like a list of dumps; write a URL or a path on each line")
    sources: dict[str, ListedSource] = {}
    for number, written in enumerate(text.split("\n"), 1):
        if not (line := _COMMENT.sub("", written).strip()):
            continue
        if ("://" in line and not is_url(line)) or "\0" in line:
            raise DumpError("this is neither an http(s) URL nor a path; correct it, or put # before it", line=number)
        source = ListedSource(_derived_name(line), _location(line, folder), reading)
        if sources.setdefault(source.name, source) != source:
            raise DumpError(f"an earlier line has the short name {source.name} too; {_EXAMPLE}", line=number)
    return SourceList(list(sources.values()))


def _derived_name(line: str) -> str:
    """Return a short name that depends on this line alone, so that no other line can change it."""
    stem = line.removesuffix(".txt")
    if stem != line and _NAME.fullmatch(stem):
        return stem
    public = name_of(line)
    site = host(public).removeprefix("www.") if is_url(line) else ""
    stem = stem_of(public)
    words = site if site and stem.lower() in ("beacon", site.lower()) else f"{site}-{stem}"
    return f"{_slug(words, 40)}-{hashlib.sha256(line.encode()).hexdigest()[:6]}"


def _slug(text: str, most: int) -> str:
    return re.sub(r"[^A-Za-z0-9._-]+", "-", text).strip("._-")[:most] or "dump"


def _location(written: str, folder: Path) -> str:
    return written if is_url(written) else str((folder / os.path.expanduser(written)).absolute())  # noqa: PTH111


def _from_toml(text: str, folder: Path, reading: ReadSettings) -> SourceList:
    tables = tomllib.loads(text)
    # A merge is a fact about the authority, so redirects hold for all sources wherever the key stands.
    files = [file for table in (tables, *tables.values()) if isinstance(table, dict) for file in _take_redirects(table)]
    sources = [_source(name, table, folder, reading) for name, table in tables.items()]
    return SourceList(sources, [_location(file, folder) for file in dict.fromkeys(files)])


def _take_redirects(table: dict[str, Any]) -> list[str]:
    is_a_source = isinstance(table.get("redirects"), dict)
    value = [] if is_a_source else table.pop("redirects", [])
    files = value if isinstance(value, list) else [value]
    if not all(isinstance(file, str) for file in files):
        raise OptionError('redirects must be a path or URL in quotes, or a list such as ["a.tsv", "b.tsv"]')
    return files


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
    location = _location(table.get("url") or table["path"], folder)
    return ListedSource(name, location, reading, table.get("same-as", False))


def _check_table(name: str, table: Any) -> None:
    if not _NAME.fullmatch(name):
        raise OptionError(f"{quoted(name)} cannot stand in a URL; name the source with letters, digits and hyphens")
    if not isinstance(table, dict) or ("url" in table) == ("path" in table):
        raise OptionError(f"{name} needs either a url or a path; {_EXAMPLE}")
    for key, value in table.items():
        if key not in _KEYS:
            raise OptionError(f"{name} has the key {quoted(key)}; a source may have {', '.join(_KEYS)}, redirects")
        if _KEYS[key] is bool and not isinstance(value, bool):
            raise OptionError(f"{key} of {name} must be true or false, without quotes")
        texts = value.values() if isinstance(value, dict) else ()
        if not isinstance(value, _KEYS[key]) or not all(isinstance(text, str) for text in texts):
            raise OptionError(f'{key} of {name} must be in quotes, and set like set = {{ NAME = "…" }}')
    if "url" in table and not is_url(table["url"]):
        raise OptionError(f"the url of {name} is not http or https; give a file as path")
