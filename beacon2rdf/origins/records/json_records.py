"""JSON and JSON Lines to records, in bounded memory.

A first pass finds where the records are: the file's own values, the members of its array or object, or those of one
collection under a key. A second makes a record of each, with dotted names for nested keys.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from ...bulk.spill import Spool
from ...io.json_events import json_events
from ...io.nesting import shallow_json
from ...model.findings import Findings
from ...model.text import listing
from .field_names import authority_named
from .records import Record, Records, in_chunks

KEY = "_key"
"""The field that holds a record's key in an object of objects."""

_Path = tuple[str, ...]
_IN_ARRAY = "\0"
_DEEPEST_COLLECTION = 3
_MEMBERS_SEEN = 50


def is_json(head: bytes) -> bool:
    return re.match(rb'(?:\xef\xbb\xbf)?\s*(?:\[\s*\[?\s*)?(?:\{\s*["}]|\]\s*$)', head) is not None


def read_json(chunks: Iterator[bytes], findings: Findings) -> Iterator[Records]:
    with Spool[bytes]() as spool:
        for chunk in shallow_json(chunks, findings.file):
            spool.append(chunk)
        try:
            yield from in_chunks(_records(spool, _find_collection(spool, findings)))
        except SyntaxError as error:
            cure = (
                "name its encoding with --encoding"
                if "UTF" in error.msg.upper()
                else "correct it, or get the file again"
            )
            raise findings.refusal("unreadable", f"this is not valid JSON: {error.msg}; {cure}", error.lineno) from None


def _values(chunks: Iterable[bytes]) -> Iterator[tuple[int, str, object, list[str]]]:
    """Each event but keys, with its line and the keys that lead to its value."""
    path: list[str] = []
    for line, events in json_events(chunks):
        for event, value in events:
            if event == "map_key":
                path[-1] = value.replace(_IN_ARRAY, "")
                continue
            if event[0] == "e":
                path.pop()
            yield line, event, value, path
            if event in ("start_map", "start_array"):
                path.append(_IN_ARRAY if event == "start_array" else "")


def _find_collection(chunks: Iterable[bytes], findings: Findings) -> _Path | None:
    """The keys that lead to the array or object whose members are the records; None if the top values are."""
    members: dict[_Path, dict[str, str]] = {}
    objects: Counter[_Path] = Counter()
    is_record = has_ended = False
    for _, event, _, path in _values(chunks):
        if not path:
            if has_ended or event == "start_array":
                return None if has_ended else ()
            has_ended = event == "end_map"
        elif event[0] != "e" and event != "null" and len(path) <= _DEEPEST_COLLECTION:
            parent = tuple(path[:-1])
            if _IN_ARRAY not in parent and (len(parent) == 0 or parent[-1] in members.get(parent[:-1], ())):
                objects[parent] += event == "start_map"
                if len(own := members.setdefault(parent, {})) < _MEMBERS_SEEN:
                    own[path[-1]] = event
                is_record |= len(path) < 3 and bool(authority_named(path[-1])) and event != "start_map"

    def is_collection(path: _Path) -> bool:
        own = members[path]
        if _IN_ARRAY in own:
            return objects[path] > 0
        keys = Counter(key for name in own for key in members.get((*path, name), ()))
        are_alike = not keys or max(keys.values()) > 1 or len(own) == 1
        return set(own.values()) == {"start_map"} and are_alike

    if () not in members:
        return ()
    found = [path for path in members if is_collection(path) and (objects[path] > 1 or _IN_ARRAY in members[path])]
    # Under {"persons": {…}, "places": {…}} the members of the members are alike too, but are no fields.
    if is_collection(()) and (is_record or not found or () in found):
        return ()
    found = [path for path in found if not any(path[:size] in found for size in range(len(path)))]
    if is_record or not found:
        return None
    if len(found) > 1:
        lists = listing({".".join(path): objects[path] for path in found})
        cure = f"pass one, as in: jq .{'.'.join(found[0])} FILE | beacon2rdf extract -"
        message = f"the JSON has several lists of records: {lists}; {cure}"
        raise findings.refusal("no-usable-links", message)
    return found[0]


def _records(chunks: Iterable[bytes], collection: _Path | None) -> Iterator[tuple[int, Record]]:
    depth = 0 if collection is None else len(collection) + 1
    record: Record | None = None
    start = 0
    for line, event, value, path in _values(chunks):
        if len(path) == depth:
            if event == "start_map" and tuple(path[:-1]) == (collection or ()):
                record, start = {KEY: [path[-1]]} if path and path[-1] != _IN_ARRAY else {}, line
            elif event == "end_map" and record is not None:
                yield start, record
                record = None
            elif event in ("string", "number", "start_array") and (
                collection is None or path[-1:] == [_IN_ARRAY] == path
            ):
                raise SyntaxError("a record must be an object, as in [{…}, {…}]", ("", line, 0, ""))
        elif record is not None and (value is not None or event == "null"):
            values = record.setdefault(".".join(filter(_IN_ARRAY.__ne__, path[depth:])), [])
            if value is not None and value != "":
                values.append(str(value).lower() if event == "boolean" else str(value))
