"""JSON as a stream of events, each with its line."""

import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from .inputs import as_file
from .nesting_guard import shallow_json

JsonEvent = tuple[int, str, Any]
"""The line; as ijson has it, start_map, map_key, end_map, start_array, end_array or a scalar's type; and the value."""


_STEPS = {"start_map": 1, "start_array": 1, "end_map": -1, "end_array": -1}


def json_events(chunks: Iterable[bytes], name: str) -> Iterator[JsonEvent]:
    """The events of one value after another, as in JSON Lines. Raises SyntaxError."""
    import ijson

    events, line = ijson.sendable_list(), 1
    parser = ijson.basic_parse_coro(events, multiple_values=True)
    try:
        for chunk in shallow_json(chunks, name):
            for piece in (chunk.removeprefix(BOM_UTF8) if line == 1 else chunk).splitlines(keepends=True):
                parser.send(piece)
                yield from [(line, kind, value) for kind, value in events]
                events.clear()
                if piece.endswith(b"\n"):
                    line += 1
        parser.close()
    except (ijson.JSONError, ValueError, ArithmeticError) as error:
        raise SyntaxError(_gist(error), ("", line, 0, "")) from None
    yield from [(line, kind, value) for kind, value in events]


def json_items(chunks: Iterable[bytes], place: str, name: str) -> Iterator[Any]:
    """The values at a place, as ijson spells it. That is far faster than events. Raises SyntaxError."""
    import ijson

    chunks = iter(chunks)
    text = as_file(shallow_json(chain([next(chunks, b"").removeprefix(BOM_UTF8)], chunks), name))
    try:
        yield from ijson.items(text, place, multiple_values=True)
    except (ijson.JSONError, ValueError, ArithmeticError) as error:
        raise SyntaxError(f"the JSON is malformed or cut off: {_gist(error)}") from None


def outline_of_object(events: Iterator[JsonEvent], most_members: int) -> dict[str, list[str]]:
    """The keys of each member of an object that has just started; nothing if a member is no object itself."""
    members: dict[str, list[str]] = {}
    depth, key = 0, ""
    for _, kind, value in events:
        if depth > 0:
            if kind == "map_key" and depth == 1:
                members[key].append(value)
            depth += _STEPS.get(kind, 0)
        elif kind == "end_map" or len(members) == most_members:
            break
        elif kind == "map_key":
            key = value
        elif kind == "start_map":
            members[key], depth = [], 1
        elif kind != "null":
            return {}
    return members


def _gist(error: Exception) -> str:
    said = error.args[0] if error.args else ""
    text = said.decode(errors="replace") if isinstance(said, bytes) else str(said)
    first_line = re.sub(r"^\w+ error: ", "", text.partition("\n")[0])
    return first_line.rstrip(". ").replace("premature EOF", "it ends too early")
