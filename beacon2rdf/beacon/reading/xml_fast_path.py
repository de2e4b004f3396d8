"""The fast path of BEACON XML: a run of lines with one plain <link/> each, as columns.

The parser reads the run's first line. If it finds a link there, it stands between two elements, and not in a comment or
another namespace. Each further line that matches our expression is then well-formed, and a link too.
"""

import html
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ...model.columns import Column

ROLE_OF_ATTRIBUTE = {
    "source": "source",
    "id": "source",
    "annotation": "label",
    "label": "label",
    "description": "description",
    "target": "target",
}
"""The role of each attribute. Of two with one role, the first that has a value counts."""

_VALUE = r'[^"<&\x00-\x1f\ufffe\uffff]*+'
_VALUE = rf"{_VALUE}(?:&(?:amp|lt|gt|quot|apos);{_VALUE})*+"
_FIRST_LINE = re.compile(rf'^[ \t]*+<link((?: [a-z]++="{_VALUE}")++) ?/>\r?\n', re.MULTILINE)
_SHORTEST_RUN = 8


class LinkRun(NamedTuple):
    """Consecutive lines that are plain links."""

    text: str
    """The lines in the form that findings quote."""
    columns: dict[str, Column]
    size: int


def split_runs(text: str) -> Iterator[tuple[str, str, str, LinkRun | None]]:
    """Cut whole lines into parts, each with: other text, a run's first line, its further lines, and their links."""
    start = position = 0
    while first := _FIRST_LINE.search(text, position):
        names = _usual_order(tuple(re.findall(r' ([a-z]+)="[^"]*"', first[1])))
        rows, position = _matching_lines(text, first.end(), names)
        if len(rows) >= _SHORTEST_RUN:
            lines = text[first.end() : position]
            yield text[start : first.start()], first[0], lines, _run(lines, names, rows)
            start = position
    yield text[start:], "", "", None


def _matching_lines(text: str, start: int, names: tuple[str, ...]) -> tuple[list[tuple[str, ...]], int]:
    """Return the attribute values of the plain links from `start` on, and where these lines end."""
    rows = _line_or_rest(names).findall(text, start) if names else []
    if not rows:
        return [], start
    # The expression's last group takes all that follows the run, so that one call of findall stops there.
    rest = rows[-1][-1]
    return rows[:-1] if rest else rows, len(text) - len(rest)


@lru_cache(maxsize=32)
def _usual_order(names: tuple[str, ...]) -> tuple[str, ...]:
    """Return a line's attributes, with those that it lacks in their customary places; nothing if it has odd ones."""
    roles = [ROLE_OF_ATTRIBUTE.get(name) for name in names]
    if None in roles or len(set(roles)) < len(roles):
        return ()
    order = list(names)
    for name in ("source", "annotation", "description", "target"):
        if ROLE_OF_ATTRIBUTE[name] not in roles:
            place = len(order) - 1 if order[-1] == "target" else len(order)
            order.insert(place, name)
    return tuple(order)


@lru_cache(maxsize=32)
def _line_or_rest(names: tuple[str, ...]) -> re.Pattern[str]:
    attributes = "".join(f'(?: {name}="({_VALUE})"|)' for name in names)
    return re.compile(rf"[ \t]*+<link(?= [a-z]){attributes} ?/>\r?\n|(?s:(.+))")


def _run(lines: str, names: tuple[str, ...], rows: list[tuple[str, ...]]) -> LinkRun:
    columns = list(map(list, zip(*rows, strict=True)))
    text = "\n".join(map(str.strip, lines[:-1].split("\n"))).replace('" />', '"/>')
    if "&" in lines:
        columns = [html.unescape("\n".join(column)).split("\n") for column in columns]
        text = html.unescape(text)
    return LinkRun(
        text, {ROLE_OF_ATTRIBUTE[name]: column for name, column in zip(names, columns, strict=False)}, len(rows)
    )
