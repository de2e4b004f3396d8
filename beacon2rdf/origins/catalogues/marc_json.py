"""MARC in JSON: with each tag and code as a key, or with the keys `tag` and `code`."""

from codecs import BOM_UTF8
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import ijson

from ...io.json_events import json_items
from .fields import SUBFIELD_START, ListedRecord
from .record import MalformedRecordError

_LISTS_OF_FIELDS = ("fields", "controlfield", "datafield")


def read_marc_json(chunks: Iterator[bytes], head: bytes, name: str) -> Iterator[ListedRecord]:
    """The records may stand in an array, on lines of their own, or in a wrapper."""
    try:
        yield from map(_record, json_items(chunks, _place_of_records(head), name))
    except SyntaxError as error:
        raise MalformedRecordError(error.msg) from None


def _place_of_records(head: bytes) -> str:
    with suppress(ijson.JSONError):
        for place, event, key in ijson.parse(head.removeprefix(BOM_UTF8), buf_size=16):
            if event == "map_key" and key in _LISTS_OF_FIELDS:
                return str(place)
    return ""


def _record(record: Any) -> ListedRecord:
    try:
        fields = [_field(field) for key in _LISTS_OF_FIELDS for field in record.get(key, ())]
        leader = str(record.get("leader") or "")
    except (AttributeError, TypeError, ValueError, KeyError):
        fields = []
    if not fields:
        raise MalformedRecordError("it is no MARC record with fields and subfields")
    return ListedRecord([("LDR", leader), *fields])


def _field(field: dict[str, Any]) -> tuple[str, str]:
    tag, content = _named(field, "tag")
    if not isinstance(content, dict):
        return tag, _text(content)
    subfields = (_named(subfield, "code") for subfield in content.get("subfields") or content.get("subfield") or ())
    return tag, "".join(f"{SUBFIELD_START}{code}{_text(value)}" for code, value in subfields)


def _named(part: dict[str, Any], key: str) -> tuple[str, Any]:
    """Return the tag or the code, and what it holds."""
    if key in part:
        return str(part[key]), part.get("value", part.get("data", part if key == "tag" else ""))
    ((name, content),) = part.items()
    return name, content


def _text(value: object) -> str:
    return "" if value is None else str(value).replace("\x1e", " ").replace(SUBFIELD_START, " ")
