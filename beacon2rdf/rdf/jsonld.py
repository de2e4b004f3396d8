"""Expanded JSON-LD: one array, with a node for each triple of a link."""

import json
from collections.abc import Iterable
from itertools import groupby

from ..bulk.interleaving import Pieces, interleave, only_where
from ..io.write_options import WriteOptions
from ..model.links import Batch, Uris
from ..model.vocabulary import OBJECT, PREDICATE, STATEMENT, SUBJECT
from .link_triples import target_texts, where_link_is_new
from .meta_to_void import VoidDescription
from .terms import INTEGER, Literal, Triple, escape_all


class JsonLd:
    """Writes the nodes of the array, each with a comma before it. `as_array` puts them together."""

    in_graphs = False

    def __init__(self, options: WriteOptions) -> None:
        self._options = options

    def begin(self, description: VoidDescription, head: list[Triple]) -> str:
        return _nodes(head)

    def end(self, tail: list[Triple]) -> str:
        return _nodes(tail)

    def links(self, batch: Batch) -> str:
        source, target = _opened(batch.sources), _opened(batch.targets)
        pieces = where_link_is_new(batch, [",", *source, ',"', batch.relations, '":[', *target, "}]}"])
        return interleave(pieces + self._texts(target, batch), len(batch))

    def statements(self, names: Uris, lines: Batch) -> str:
        pieces = [
            *[",", *_opened(names), f',"@type":["{STATEMENT}"]'],
            *[f',"{SUBJECT}":[', *_opened(lines.sources), "}]"],
            *[f',"{PREDICATE}":[{{"@id":"', lines.relations, '"}]'],
            *[f',"{OBJECT}":[', *_opened(lines.targets), "}]}"],
        ]
        return interleave(pieces + self._texts(_opened(names), lines), len(lines))

    def _texts(self, subject: Pieces, batch: Batch) -> Pieces:
        pieces: Pieces = []
        for predicate, values, is_number in target_texts(batch) if self._options.labels else []:
            language = self._options.tag(predicate).removeprefix("@")
            kind = f'"@type":"{INTEGER}",' if is_number else f'"@language":"{language}",' if language else ""
            start = f',"{predicate}":[{{{kind}"@value":"'
            pieces += only_where(values, [",", *subject, start, escape_all(values), '"}]}'])
        return pieces


def _opened(uris: Uris) -> Pieces:
    """Return the start of each URI's node, without the closing brace."""
    return ['{"@id":"', uris.before, uris.values, uris.after, '"']


def as_array(nodes: Iterable[str]) -> Iterable[str]:
    texts = filter(None, nodes)
    yield "[" + next(texts, "").removeprefix(",")
    yield from texts
    yield "]\n"


def _nodes(triples: list[Triple]) -> str:
    nodes = []
    for subject, own in groupby(triples, lambda triple: triple[0]):
        properties: dict[str, list[dict[str, str]]] = {}
        for _, predicate, value in own:
            properties.setdefault(predicate, []).append(_value(value))
        nodes.append("," + json.dumps({"@id": subject, **properties}, ensure_ascii=False, separators=(",", ":")))
    return "".join(nodes)


def _value(value: str | Literal) -> dict[str, str]:
    if isinstance(value, str):
        return {"@id": value}
    return {"@type": value.datatype, "@value": value.text} if value.datatype else {"@value": value.text}
