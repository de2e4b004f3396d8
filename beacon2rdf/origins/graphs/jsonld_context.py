"""Putting the user's JSON-LD context in the place of remote ones, which are never fetched."""

import json
from collections.abc import Iterator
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
    own = context if isinstance(context, list) else [context]

    def replace_remote(node: dict[str, Any]) -> dict[str, Any]:
        if "@context" in node:
            parts = node["@context"] if isinstance(node["@context"], list) else [node["@context"]]
            node["@context"] = [item for part in parts for item in (own if isinstance(part, str) else [part])]
        return node

    document = _load(file, object_hook=replace_remote)
    for node in document if isinstance(document, list) else [document]:
        if isinstance(node, dict):
            node.setdefault("@context", own)
    yield json.dumps(document).encode()


def _load(file: Input, **hooks: Any) -> object:
    try:
        return json.loads(b"".join(shallow_json(file.chunks, file.name)), **hooks)
    except ValueError as error:
        message = f"this is not valid JSON: {getattr(error, 'msg', error)}; correct it, or get the file again"
        raise DumpError(message, "bad-rdf", file.name, getattr(error, "lineno", None)) from None
