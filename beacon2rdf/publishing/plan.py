"""What a file of settings asks to be published. All of it is checked before any work starts."""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..aggregator.web.languages import LANGUAGES, Language
from ..api.extracting import extract
from ..io import secrets
from ..io.settings_files import (
    CATALOGUE_KEYS,
    TEXT,
    TEXTS,
    catalogue_settings,
    check_keys,
    in_table,
    settings_in,
    texts_of,
)
from ..io.write_options import WriteOptions
from ..model.catalogue import CatalogueSettings, Listing
from ..model.errors import OptionError
from ..model.meta import checked_fields
from ..model.syntaxes import SYNTAXES, Syntax
from ..model.text import normalize, quoted
from ..uris.encoding import host, is_http
from .keys import ARGUMENTS, as_arguments

PAGE, CATALOGUE, SOURCES = "index.html", "catalog.ttl", "sources.txt"

_DUMP_KEYS = {
    **{key: argument.kind for key, argument in ARGUMENTS.items()},
    **{"also": TEXTS, "keywords": TEXTS, "license": TEXT, "annotate": TEXT},
}
_FILE_KEYS = {**CATALOGUE_KEYS, "page-language": TEXT, **_DUMP_KEYS}
_ORIGINS = ("input", "endpoint", "store")
_SELECTING = "query graph relation type invert page-size columns records where mark sheet context encoding"
_TAKE_TABLES = ("set", "where", "columns")
_FURTHER_SYNTAXES = [name for name, syntax in SYNTAXES.items() if name != "beacon" and not syntax.is_for_wikidata]
_EXAMPLE = 'write each dump as a table: [name], and below it input = "register.csv" or endpoint = "https://…"'


@dataclass(frozen=True)
class PlannedDump:
    """One table of the file, with the defaults filled in."""

    name: str
    arguments: dict[str, Any]
    """Those of `extract`."""
    files: dict[str, Syntax]
    """The names of its files. The first is the dump itself."""
    listing: Listing
    annotate: str | None

    @property
    def file(self) -> str:
        return next(iter(self.files))


@dataclass(frozen=True)
class Plan:
    """The whole file."""

    catalogue: CatalogueSettings
    language: Language
    dumps: list[PlannedDump]


def read_plan(path: Path) -> Plan:
    with settings_in(path, _EXAMPLE) as text:
        document = tomllib.loads(text)
        tables = {
            name: value for name, value in document.items() if isinstance(value, dict) and name not in _TAKE_TABLES
        }
        keys = {name: value for name, value in document.items() if name not in tables}
        check_keys(keys, _FILE_KEYS, "the file")
        catalogue = catalogue_settings(keys)
        if not is_http(catalogue.base):
            raise OptionError(
                'base must be the address where the folder is served, as in base = "https://example.org/beacon/"'
            )
        if (language := LANGUAGES.get(keys.get("page-language", "en"))) is None:
            raise OptionError(f"page-language must be {' or '.join(map(quoted, LANGUAGES))}")
        if not tables:
            raise OptionError(f"there is no dump; {_EXAMPLE}")
        dumps, owners = [], dict.fromkeys((PAGE, CATALOGUE, SOURCES), "the folder itself")
        for name, table in tables.items():
            with in_table(name):
                check_keys(table, _DUMP_KEYS, "a dump")
                dumps.append(_planned(name, _with_defaults(table, keys), catalogue.base, path.parent))
                _claim_files(dumps[-1], owners)
        _require_listed_hosts(dumps)
        return Plan(catalogue, language, dumps)


def _with_defaults(table: Mapping[str, Any], keys: Mapping[str, Any]) -> dict[str, Any]:
    has_other_origin = any(key in table for key in _ORIGINS) and any(key in keys for key in _ORIGINS)
    not_inherited = (*_ORIGINS, *_SELECTING.split()) if has_other_origin else ()
    defaults = {key: value for key, value in keys.items() if key in _DUMP_KEYS and key not in not_inherited}
    fields: dict[str, str] = {}
    for level in (keys, table):
        fields |= {"LICENSE": level["license"]} if "license" in level else {}
        fields |= checked_fields(level.get("set", {}))
    return {**defaults, **table, "set": fields}


def _planned(name: str, table: dict[str, Any], base: str, folder: Path) -> PlannedDump:
    if sum(key in table for key in _ORIGINS) != 1:
        raise OptionError("a dump needs one origin: input, endpoint or store")
    if "FEED" in table["set"]:
        raise OptionError("set has a FEED, but that is base and the dump's name; leave it out")
    also = texts_of(table.get("also", []))
    if unknown := [syntax for syntax in also if syntax not in _FURTHER_SYNTAXES]:
        raise OptionError(f"also has {quoted(unknown[0])}; choose from {', '.join(_FURTHER_SYNTAXES)}")
    files = {name + SYNTAXES[syntax].extensions[0]: SYNTAXES[syntax] for syntax in ("beacon", *also)}
    arguments = as_arguments(table, folder)
    arguments["meta"] = {**table["set"], "FEED": base + next(iter(files))}
    quick_to_check: dict[str, Any] = {**arguments, "redirects": None}
    extract(**quick_to_check, _only_checks=True)
    checked = WriteOptions(license=table.get("license"), annotate=table.get("annotate"))
    keywords = filter(None, (normalize(keyword, nfkc=False) for keyword in texts_of(table.get("keywords", []))))
    return PlannedDump(name, arguments, files, Listing(None, tuple(keywords), table.get("lang")), checked.annotate)


def _claim_files(dump: PlannedDump, owners: dict[str, str]) -> None:
    for file in dump.files:
        # Some file systems take two spellings for one name.
        if file.casefold() in owners:
            raise OptionError(f"{file} is also a file of {owners[file.casefold()]}; give the table another name")
        owners[file.casefold()] = f"[{dump.name}]"


def _require_listed_hosts(dumps: list[PlannedDump]) -> None:
    hosts = sorted(
        {host(secrets.public_url(dump.arguments["endpoint"])).lower() for dump in dumps if "endpoint" in dump.arguments}
    )
    has_secret = any(os.environ.get(name) for name in (secrets.USER, secrets.PASSWORD, secrets.TOKEN))
    if len(hosts) > 1 and has_secret and secrets.HOSTS not in os.environ:
        cause = f"the endpoints are on {' and '.join(hosts)}, and each would get the environment's login or token"
        raise OptionError(f"{cause}; list the hosts that may in {secrets.HOSTS}")
