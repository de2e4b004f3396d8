"""Putting the user's JSON-LD context in the place of remote ones, which are never fetched."""

import json
from collections.abc import Iterator
from itertools import chain
from typing import Any

from ...io.inputs import Input
from ...io.nesting_guard import shallow_json
from ...model.errors import DumpError


def read_context(file: Input) -> object:
    document = _load(file)
    if not isinstance(document, dict):
        raise DumpError('a context file holds an object such as {"@context": {…}}', "bad-rdf", file.name)
    return document.get("@context", document)


def with_context(file: Input, context: object) -> Iterator[bytes]:
    """Yield the document with this context in the place of each remote one, and where it has none."""
    own = _as_list(context)

    def replace_remote(node: dict[str, Any]) -> dict[str, Any]:
        if "@context" in node:
            parts = (own if isinstance(part, str) else [part] for part in _as_list(node["@context"]))
            node["@context"] = list(chain.from_iterable(parts))
        return node

    document = _load(file, object_hook=replace_remote)
    for node in _as_list(document):
        if isinstance(node, dict):
            node.setdefault("@context", own)
    yield json.dumps(document).encode()


def _as_list(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def _load(file: Input, **hooks: Any) -> object:
    try:
        return json.loads(b"".join(shallow_json(file.chunks, file.name)), **hooks)
    except ValueError as error:
        message = f"this is not valid JSON: {getattr(error, 'msg', error)}; correct it, or get the file again"
        raise DumpError(message, "bad-rdf", file.name, getattr(error, "lineno", None)) from None
