"""The options that apply wherever a dump is read."""

import codecs
import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO, Any, Self, TypedDict

from .dump import Dump, FilesRead, SavedDump
from .errors import OptionError
from .meta import checked_fields
from .redirects import Redirects
from .text import quoted

DEFAULT_MAX_SIZE = 8 << 30
DUMP_COLUMNS = ("source", "label", "description", "target")
RECORD_ROLES = ("source", "target", "label", "hits", "description", "relation")

Location = str | os.PathLike[str] | IO[bytes]
"""A path, a URL or an open file."""
ColumnRoles = Sequence[str] | Mapping[str, str | int]
"""A role for each column in order, or a column for each role."""

_UNITS = {"": 1, "K": 1 << 10, "M": 1 << 20, "G": 1 << 30, "T": 1 << 40}

_SIZE = re.compile(r"(\d+(?:\.\d+)?) ?([KMGT]?)(?:i?B)?", re.IGNORECASE)


class InputOptions(TypedDict, total=False):
    """The keyword arguments of every function that reads."""

    meta: Mapping[str, str]
    encoding: str | None
    canonical: bool
    iri: bool
    nfkc: bool
    max_size: int
    strict: bool
    keep_duplicates: bool
    skip_bad_identifiers: bool
    redirects: Location | Sequence[Location] | None


class HarvestOptions(InputOptions, total=False):
    """Those of `harvest`, for which a concordance is a source like any other."""

    columns: Sequence[str] | None


class ExtractOptions(InputOptions, total=False):
    """Those of `extract`, which can also find columns by name."""

    columns: ColumnRoles | None
    via: Location | Dump | None


class ReadOptions(HarvestOptions, total=False):
    """Those of the other functions."""

    via: Location | Dump | None


@dataclass(frozen=True)
class ReadSettings:
    """`ReadOptions`, checked and with their defaults."""

    meta: Mapping[str, str] = field(default_factory=dict)
    columns: Sequence[str] | None = None
    encoding: str | None = None
    canonical: bool = False
    iri: bool = False
    nfkc: bool = True
    max_size: int = DEFAULT_MAX_SIZE
    strict: bool = False
    keep_duplicates: bool = False
    skip_bad_identifiers: bool = False
    canonical_sources: bool = False
    """Whether the sources get their authority's own form even without `canonical`, as in a harvest."""
    redirects: Redirects | None = None
    via: Location | Dump | SavedDump | None = None
    files_read: FilesRead = field(default_factory=Counter, compare=False)
    """Grows with each file that is opened under these settings, or under a copy of them."""

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Self:
        if unknown := set(options) - set(ReadOptions.__annotations__):
            raise OptionError(f"there is no option {quoted(min(unknown))}")
        if encoding := options.get("encoding"):
            _check_encoding(encoding)
        columns = options.get("columns")
        checked = {
            "meta": checked_fields(options.get("meta") or {}),
            "columns": columns_in_order(columns, DUMP_COLUMNS) if columns else None,
        }
        return cls(**{**options, **checked})


def parse_size(text: str) -> int:
    """Read a size such as 500M. The units are powers of 1,024."""
    match = _SIZE.fullmatch(text.strip())
    if not match:
        raise OptionError(f"{quoted(text)} is not a size; write it like 500M or 20G")
    return int(float(match[1]) * _UNITS[match[2].upper()])


def _check_encoding(name: str) -> None:
    try:
        "\n".encode(name)
        codecs.getincrementaldecoder(name)
    except (LookupError, ValueError):
        raise OptionError(f"{quoted(name)} is not an encoding; try utf-8, cp1252, mac-roman or utf-16") from None


def columns_in_order(columns: ColumnRoles, allowed: Sequence[str]) -> list[str]:
    """Return the role of each column, from the form of --columns that goes by position."""
    written = columns.split(",") if isinstance(columns, str) else columns
    names = [] if isinstance(written, Mapping) else [name.strip().lower() for name in written]
    roles = [name for name in names if name != "-"]
    has_repeats = len(set(roles)) < len(roles)
    if "source" not in roles or has_repeats or not set(roles) <= set(allowed):
        others = ", ".join(allowed[1:])
        raise OptionError(f"--columns must name source, may name {others} once each, and skips a column with -")
    return names
