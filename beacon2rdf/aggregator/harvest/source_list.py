"""The operator's list of dumps: TOML with a table for each, or a URL or path on each line."""

import hashlib
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...io.file_kinds import has_dump_fields, looks_like
from ...io.inputs import is_url, name_of, stem_of
from ...io.settings_files import (
    CATALOGUE_KEYS,
    FIELDS,
    SHORT_NAME,
    SWITCH,
    TEXT,
    TEXTS,
    catalogue_settings,
    check_keys,
    in_table,
    location_in,
    settings_in,
    texts_of,
)
from ...io.write_options import WriteOptions
from ...model.catalogue import CatalogueSettings, Listing
from ...model.errors import DumpError, OptionError
from ...model.options import ReadSettings
from ...model.text import normalize
from ...uris.encoding import host

_DEFAULTS = {"annotate": TEXT, "skip-bad-identifiers": SWITCH, "redirects": TEXTS}
_LIST_KEYS = {**CATALOGUE_KEYS, **_DEFAULTS}
_SOURCE_KEYS = {
    **dict.fromkeys(["url", "path", "columns", "encoding", "license", "lang"], TEXT),
    **{"set": FIELDS, "same-as": SWITCH, "names": SWITCH, "keywords": TEXTS},
    **_DEFAULTS,
}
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
    listing: Listing = field(default_factory=Listing)
    annotate: str | None = None
    gives_names: bool = False


@dataclass
class SourceList:
    """What a list names."""

    sources: list[ListedSource]
    redirect_files: list[str] = field(default_factory=list)
    catalogue: CatalogueSettings = field(default_factory=CatalogueSettings)


def read_source_list(path: Path, reading: ReadSettings, annotate: str | None = None) -> SourceList:
    """Read a list in either form. The options hold for all sources that have none of their own."""
    with settings_in(path, _EXAMPLE) as text:
        is_toml = path.suffix == ".toml" or _STARTS_AS_TOML.match(text)
        return (_from_toml if is_toml else _from_lines)(text, path.parent, reading, annotate)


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


def _from_lines(text: str, folder: Path, reading: ReadSettings, annotate: str | None) -> SourceList:
    if looks := "a dump" if has_dump_fields(text.encode()) else looks_like(text.encode()):
        raise DumpError(f"this looks like {looks}, not like a list of dumps; write a URL or a path on each line")
    sources: dict[str, ListedSource] = {}
    for number, written in enumerate(text.split("\n"), 1):
        if not (line := _COMMENT.sub("", written).strip()):
            continue
        if ("://" in line and not is_url(line)) or "\0" in line:
            raise DumpError("this is neither an http(s) URL nor a path; correct it, or put # before it", line=number)
        source = ListedSource(_derived_name(line), location_in(folder, line), reading, annotate=annotate)
        if sources.setdefault(source.name, source) != source:
            raise DumpError(f"an earlier line has the short name {source.name} too; {_EXAMPLE}", line=number)
    return SourceList(list(sources.values()))


def _derived_name(line: str) -> str:
    """Return a short name that depends on this line alone, so that no other line can change it."""
    stem = line.removesuffix(".txt")
    if stem != line and SHORT_NAME.fullmatch(stem):
        return stem
    public = name_of(line)
    site = host(public).removeprefix("www.") if is_url(line) else ""
    stem = stem_of(public)
    words = site if site and stem.lower() in ("beacon", site.lower()) else f"{site}-{stem}"
    return f"{_slug(words, 40)}-{hashlib.sha256(line.encode()).hexdigest()[:6]}"


def _slug(text: str, most: int) -> str:
    return re.sub(r"[^A-Za-z0-9._-]+", "-", text).strip("._-")[:most] or "dump"


def _from_toml(text: str, folder: Path, reading: ReadSettings, annotate: str | None) -> SourceList:
    document = tomllib.loads(text)
    tables = {name: value for name, value in document.items() if isinstance(value, dict)}
    keys = {name: value for name, value in document.items() if name not in tables}
    if stray := {"url", "path"} & set(keys):
        raise OptionError(f"{min(stray)} stands outside a table; {_EXAMPLE}")
    check_keys(keys, _LIST_KEYS, "the list")
    defaults = {
        "annotate": annotate or WriteOptions(annotate=keys.get("annotate")).annotate,
        "skip-bad-identifiers": reading.skip_bad_identifiers or keys.get("skip-bad-identifiers", False),
    }
    sources = []
    for name, table in tables.items():
        with in_table(name):
            check_keys(table, _SOURCE_KEYS, "a source")
            sources.append(_source(name, {**defaults, **table}, folder, reading))
    # A merge is a fact about the authority, so redirects hold for all sources wherever the key stands.
    files = dict.fromkeys(file for table in (keys, *tables.values()) for file in texts_of(table.get("redirects", [])))
    return SourceList(sources, [location_in(folder, file) for file in files], catalogue_settings(keys))


def _source(name: str, table: dict[str, Any], folder: Path, reading: ReadSettings) -> ListedSource:
    if ("url" in table) == ("path" in table):
        raise OptionError(f"a source needs either a url or a path; {_EXAMPLE}")
    if "url" in table and not is_url(table["url"]):
        raise OptionError("the url is not http or https; give a file as path")
    same_as, gives_names = table.get("same-as", False), table.get("names", False)
    if same_as and gives_names:
        raise OptionError("a source is either same-as or names; list the dump twice if it is both")
    own = ReadSettings.of(
        {"meta": table.get("set"), "columns": table.get("columns"), "encoding": table.get("encoding")}
    )
    reading = replace(
        reading,
        meta={**reading.meta, **own.meta},
        columns=own.columns or reading.columns,
        encoding=own.encoding or reading.encoding,
        skip_bad_identifiers=table["skip-bad-identifiers"],
    )
    checked = WriteOptions(license=table.get("license"), lang=table.get("lang"), annotate=table["annotate"])
    keywords = (normalize(keyword, nfkc=False) for keyword in texts_of(table.get("keywords", [])))
    listing = Listing(checked.license, tuple(filter(None, keywords)), checked.lang)
    location = location_in(folder, table.get("url") or table["path"])
    return ListedSource(name, location, reading, same_as, listing, checked.annotate, gives_names)
