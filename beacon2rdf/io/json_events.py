"""JSON as a stream of events, each with its line."""

import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from typing import Any

Event = tuple[str, Any]
"""As ijson has it: start_map, map_key, end_map, start_array, end_array, or a scalar's type; and the value."""


def json_events(chunks: Iterable[bytes]) -> Iterator[tuple[int, list[Event]]]:
    """One value after another, as in JSON Lines. Raises SyntaxError."""
    import ijson

    events, line = ijson.sendable_list(), 1
    parser = ijson.basic_parse_coro(events, multiple_values=True)
    try:
        for chunk in chunks:
            for piece in (chunk.removeprefix(BOM_UTF8) if line == 1 else chunk).splitlines(keepends=True):
                parser.send(piece)
                if events:
                    yield line, events
                    events.clear()
                line += piece.endswith(b"\n")
        parser.close()
    except (ijson.JSONError, ValueError, ArithmeticError) as error:
        raise SyntaxError(json_problem(error), ("", line, 0, "")) from None
    yield line, events


def json_problem(error: Exception) -> str:
    said = error.args[0] if error.args else ""
    text = said.decode(errors="replace") if isinstance(said, bytes) else str(said)
    return (
        re.sub(r"^\w+ error: ", "", text.partition("\n")[0]).rstrip(". ").replace("premature EOF", "it ends too early")
    )
