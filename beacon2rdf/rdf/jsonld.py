"""Expanded JSON-LD: one array, with a node for each triple of a link."""

import json
from collections.abc import Iterable
from itertools import groupby

from ..bulk.interleaving import Pieces, interleave, only_where
from ..io.write_options import WriteOptions
from ..model.links import Batch
from .link_triples import link_statements, target_texts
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
        sources, targets = batch.sources, batch.targets
        source: Pieces = ['{"@id":"', sources.before, sources.values, sources.after, '"']
        target: Pieces = ['{"@id":"', targets.before, targets.values, targets.after, '"']
        pieces = link_statements(batch, [",", *source, ',"', batch.relations, '":[', *target, "}]}"])
        for predicate, values, is_number in target_texts(batch) if self._options.labels else []:
            language = self._options.tag(predicate).removeprefix("@")
            kind = f'"@type":"{INTEGER}",' if is_number else f'"@language":"{language}",' if language else ""
            start = f',"{predicate}":[{{{kind}"@value":"'
            pieces += only_where(values, [",", *target, start, escape_all(values), '"}]}'])
        return interleave(pieces, len(batch))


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
