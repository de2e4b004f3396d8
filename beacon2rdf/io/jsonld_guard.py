"""Refusing a JSON-LD context whose terms define each other in a chain that would overflow the parser's stack."""

import json
import re
from collections.abc import Iterable, Iterator

from ..model.errors import DumpError
from .nesting_guard import shallow_json

LONGEST_CHAIN = 1000
_LARGEST_CONTEXT = 64 << 20
# Any character of a key may be written as an escape.
_KEY = re.compile('"' + "".join(rf"(?:{char}|\\u(?i:{ord(char):04x}))" for char in "@context") + r'"\s*+(?::\s*+|\Z)')
_LONGEST_KEY = 50


def shallow_jsonld(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Pass the bytes on once the contexts in them have been checked."""
    waiting, wanted_size = bytearray(), 0
    for chunk in shallow_json(chunks, name):
        waiting += chunk
        if len(waiting) >= wanted_size:
            end = _check_contexts(waiting, name)
            yield bytes(waiting[:end])
            del waiting[:end]
            wanted_size = 2 * len(waiting)
        if len(waiting) > _LARGEST_CONTEXT:
            raise DumpError("a JSON-LD context is malformed, or larger than 64 MiB; correct it", "too-large", name)
    _check_contexts(waiting, name)
    yield bytes(waiting)


def _check_contexts(data: bytearray, name: str) -> int:
    """Check the contexts that are whole, and return how many bytes are now known to be harmless."""
    if b"@context" in data or b"\\u00" in data:
        text, end = data.decode(errors="surrogateescape"), 0
        while key := _KEY.search(text, end):
            try:
                context, end = json.JSONDecoder().raw_decode(text, key.end())
            except ValueError:
                return len(text[: key.start()].encode(errors="surrogateescape"))
            if end - key.end() > LONGEST_CHAIN and _chain_length(context) > LONGEST_CHAIN:
                cause = f"the JSON-LD context has a chain of over {LONGEST_CHAIN:,} terms that define each other"
                raise DumpError(f"{cause}; define them by full IRIs", "too-large", name)
    return max(len(data) - _LONGEST_KEY, 0)


def _chain_length(context: object) -> int:
    """At least the number of definitions that the parser may have open at once."""
    if isinstance(context, list):
        return max(map(_chain_length, context), default=0)
    if not isinstance(context, dict):
        return 0
    users: dict[str, list[str]] = {term: [] for term in context}
    unresolved = {}
    for term, definition in context.items():
        needed = (_names_in(term, definition) & context.keys()) - {term}
        unresolved[term] = len(needed)
        for other in needed:
            users[other].append(term)
    length, ready = 0, [term for term, count in unresolved.items() if not count]
    while ready:
        length, resolved, ready = length + 1, ready, []
        for user in (user for term in resolved for user in users[term]):
            unresolved[user] -= 1
            ready += [] if unresolved[user] else [user]
    in_circles = sum(1 for count in unresolved.values() if count)
    scoped = [definition.get("@context") for definition in context.values() if isinstance(definition, dict)]
    return length + in_circles + _chain_length(scoped)


def _names_in(term: str, definition: object) -> set[str]:
    """The terms and prefixes that a definition may refer to."""
    values = definition.values() if isinstance(definition, dict) else [definition]
    texts = [value for value in (term, *values) if isinstance(value, str)]
    return {*texts, *(text.partition(":")[0] for text in texts)}
