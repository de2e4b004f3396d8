"""The links that a program passes in. They may have been through a data frame, and so have changed their types."""

from collections.abc import Iterable, Iterator
from numbers import Real
from typing import Any

from .chunks import chunked_by_size
from .errors import DumpError
from .links import Link
from .text import printable

_LINKS_PER_BATCH = 1000
_TEXT_OR_NONE = (str, type(None))


def given_links(links: Iterable[object]) -> Iterator[list[Link]]:
    """Yield the links with their proper types, some at a time."""
    return chunked_by_size(map(_as_link, links), _LINKS_PER_BATCH, _size_of)


def is_missing(value: object) -> bool:
    """Whether this is None, or one of the values by which pandas and polars say the same."""
    return (
        value is None or type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, Real) and value != value)
    )


def _as_link(given: Any) -> Link:
    if type(given) is Link and _is_proper(given):
        return given
    if hasattr(given, "source"):
        values = {name: getattr(given, name, None) for name in Link._fields}
    elif isinstance(given, tuple | list) and 3 <= len(given) <= len(Link._fields):
        values = dict(zip(Link._fields, given, strict=False))
    else:
        raise DumpError(f"{_shown(given)} is no link; give a Link, or a tuple of its fields in their order")
    proper: list[Any] = [_proper_value(name, value, given) for name, value in values.items()]
    return Link(*proper)


def _is_proper(link: Link) -> bool:
    source, relation, target, label, hits, description = link
    has_texts = type(source) is type(relation) is type(target) is str
    has_hits = hits is None or (type(hits) is int and hits >= 0)
    return has_texts and has_hits and type(label) in _TEXT_OR_NONE and type(description) in _TEXT_OR_NONE


def _proper_value(name: str, value: Any, link: object) -> str | int | None:
    if name in Link._field_defaults and (is_missing(value) or value == ""):
        return None
    if name != "hits" and isinstance(value, str):
        return str(value)
    if name == "hits" and _is_count(value):
        return int(value)
    wanted = "a whole number from 0 up" if name == "hits" else "text"
    raise DumpError(f"the field {name} must be {wanted}, not {_shown(value)}; correct the link {_shown(link)}")


def _is_count(value: Any) -> bool:
    if isinstance(value, str):
        return value.isdecimal()
    return isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0 and not value < 0


def _shown(value: object) -> str:
    return printable(repr(value), 300)


def _size_of(link: Link) -> int:
    return len(link.source) + len(link.target) + len(link.label or "") + len(link.description or "")
