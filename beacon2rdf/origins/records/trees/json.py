"""JSON and JSON Lines to trees. An array is a list, and so is an object whose keys are data."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, tee

from ....io.json_events import JsonEvent, json_events, outline_of_object
from ....model.findings import Findings
from ...request import Request
from ..field_names import authority_named
from ..paths import Path, dotted, ends_in, folded
from .forest import Forest, Place

KEY = "_key"
"""The field that holds a record's key in an object of objects."""

_EVENTS_AHEAD = 20_000
_MOST_FIELD_NAMES = 50


def is_json(head: bytes) -> bool:
    return re.match(rb'(?:\xef\xbb\xbf)?\s*(?:\[\s*\[?\s*)?(?:\{\s*["}]|\]\s*$)', head) is not None


def read_json(chunks: Iterator[bytes], forest: Forest, request: Request, findings: Findings) -> None:
    try:
        _JsonReader(json_events(chunks, findings.file), forest, request).read(forest.add_file(findings.file))
    except SyntaxError as error:
        is_encoding = "UTF" in error.msg.upper()
        cure = "name its encoding with --encoding" if is_encoding else "correct it, or get the file again"
        raise findings.refusal("unreadable", f"this is not valid JSON: {error.msg}; {cure}", error.lineno) from None


def _as_text(value: object) -> str:
    if value is None:
        return ""
    return str(value).lower() if isinstance(value, bool) else str(value)


class _JsonReader:
    """Adds the values of one file to a forest."""

    def __init__(self, events: Iterator[JsonEvent], forest: Forest, request: Request) -> None:
        self._events = tee(events)[0]  # A tee can be copied, to look ahead.
        self._forest = forest
        self._records = request.records
        self._told_steps = {step for name in request.told_names for step in folded(name).split(".")[:-1]}
        self._keyed: set[Path] = set()
        self._is_in_record = False

    def read(self, file: Place) -> None:
        for event in self._events:
            self._add(event, (), file)
            if self._is_in_record:
                self._forest.lists.add(())
            self._is_in_record = True  # Any further value is one of several lines.

    def _add(self, event: JsonEvent, path: Path, parent: Place, is_item: bool = False, key: str = "") -> None:
        line, kind, value = event
        if kind == "start_array":
            self._add_list(path, parent, (("", item) for item in self._until("end_array")))
        elif kind == "start_map" and not is_item and self._is_keyed(path):
            self._keyed.add(path)
            self._add_list(path, parent, self._members())
        elif kind == "start_map":
            place = self._forest.new_place(parent)
            self._forest.add_branch(path, place, line)
            if key:
                self._forest.add_leaf((*path, KEY), self._forest.new_place(place), key, line)
            for name, member in self._members():
                self._add(member, (*path, name), place)
        elif path:
            self._forest.add_leaf(path, self._forest.new_place(parent), _as_text(value), line)
        elif kind in ("string", "number"):
            raise SyntaxError("a record must be an object, as in [{…}, {…}]", ("", line, 0, ""))

    def _add_list(self, path: Path, parent: Place, items: Iterator[tuple[str, JsonEvent]]) -> None:
        self._forest.lists.add(path)
        was_in_record, self._is_in_record = self._is_in_record, True
        for key, item in items:
            self._add(item, path, parent, is_item=True, key=key)
        self._is_in_record = was_in_record

    def _until(self, end: str) -> Iterator[JsonEvent]:
        while (event := next(self._events))[1] != end:
            yield event

    def _members(self) -> Iterator[tuple[str, JsonEvent]]:
        return ((key, next(self._events)) for _, _, key in self._until("end_map"))

    def _is_keyed(self, path: Path) -> bool:
        """Whether the object that starts here is a list of objects by key, and not a record with fields."""
        if path in self._keyed:
            return True
        ahead = islice(tee(self._events)[1], _EVENTS_AHEAD)
        members = outline_of_object(ahead, _MOST_FIELD_NAMES)
        if not members or any(map(self._is_field_name, members)):
            return False
        are_numbered = all(re.search("[0-9]", key) for key in members)
        if are_numbered or (self._records and ends_in(dotted(path), self._records)):
            return True
        has_ended = len(members) < _MOST_FIELD_NAMES
        is_first_of_lines = not path and has_ended and next(ahead, None)
        if self._is_in_record or is_first_of_lines:
            return not has_ended
        fields = Counter(name for names in members.values() for name in names)
        if len(members) == 1:
            return not path and any(map(authority_named, fields))
        return max(fields.values(), default=2) > 1

    def _is_field_name(self, key: str) -> bool:
        return folded(key) in self._told_steps or (key.isalpha() and authority_named(key) is not None)
