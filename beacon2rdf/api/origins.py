"""Where `extract` gets its triples or rows from."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING

from pyoxigraph import NamedNode

from ..io.compression import peek
from ..io.decoding import HEAD_SIZE, to_utf8
from ..io.inputs import Input, Source, name_of, open_input
from ..io.secrets import public_url
from ..io.signatures import has_beacon_header, other_kind
from ..model.errors import OptionError
from ..model.findings import Findings
from ..model.meta import label_predicate
from ..model.options import ReadSettings
from ..origins.graphs.parsing import from_graph, from_quads, parse_quads
from ..origins.graphs.triples import TriplesByPredicate
from ..origins.graphs.void_to_meta import DescribedDatasets
from ..origins.records.delimited import read_delimited
from ..origins.records.query_results import read_results, sniff_results
from ..origins.records.roles import rows_of_results
from ..origins.records.tables import rows_of_sheet
from ..origins.records.workbooks import is_workbook, read_workbook
from ..origins.terms import Row, Solutions
from ..rdf.options import require_iri
from ..rdf.writer import SYNTAXES
from ..stores import link_queries
from ..stores.base import Queryable
from ..stores.embedded import Embedded
from ..stores.query_text import Query
from .sniffing import rdf_syntax

if TYPE_CHECKING:
    import rdflib

Data = TriplesByPredicate | Iterator[Row]


@dataclass(frozen=True)
class Origin:
    source: "Source | rdflib.Graph | None"
    endpoint: str | None
    store: str | os.PathLike[str] | None
    query: str | os.PathLike[str] | None
    graph: str | None
    page_size: int | None

    def __post_init__(self) -> None:
        if sum(place is not None for place in (self.source, self.endpoint, self.store)) != 1:
            raise OptionError("give one origin: a file, --endpoint or --store")
        require_iri("--graph", self.graph)

    @property
    def name(self) -> str:
        if self.is_graph:
            return "<graph>"
        return public_url(self.endpoint) if self.endpoint else name_of(self.store or self.source)  # type: ignore[arg-type]

    @property
    def is_graph(self) -> bool:
        return hasattr(self.source, "triples")


class Fetcher:
    def __init__(self, origin: Origin, reading: ReadSettings, findings: Findings, stack: ExitStack) -> None:
        self._origin = origin
        self._reading = reading
        self._findings = findings
        self._stack = stack

    def fetch(self, relation: str | None, labels: bool, invert: bool) -> Data:
        origin = self._origin
        query = Query.given(origin.query) if origin.query else None
        if query and query.form not in ("SELECT", "CONSTRUCT"):
            raise OptionError(f"links come from a SELECT or a CONSTRUCT query, not from {query.form}")
        if origin.source is not None:
            return self._from_source(query)
        if origin.endpoint and not (query or relation or origin.graph):
            raise OptionError("say what to fetch from the endpoint: --relation, --graph or --query")
        store = open_queryable(origin.store, origin.endpoint, self._findings, origin.page_size, self._reading.max_size)
        self._stack.enter_context(closing(store))
        if query:
            return self._answer(store, query)
        if not relation:
            return TriplesByPredicate(link_queries.everything(store, origin.graph))
        described = link_queries.description(store, origin.graph, relation)
        descriptions = DescribedDatasets(TriplesByPredicate(described))
        dataset = descriptions.dataset_of([relation])
        predicate = label_predicate({**(descriptions.fields(dataset) if dataset else {}), **self._reading.meta})
        return TriplesByPredicate(
            chain(described, link_queries.links(store, origin.graph, relation, predicate if labels else None, invert))
        )

    def _answer(self, store: Queryable, query: Query) -> Data:
        answer = store.run(query, self._origin.graph)
        assert isinstance(answer, Solutions)
        if query.form == "CONSTRUCT":
            return TriplesByPredicate(answer.statements())
        return rows_of_results(answer, self._reading.columns, self._findings)

    def _from_source(self, query: Query | None) -> Data:
        source, graph = self._origin.source, self._origin.graph
        if self._origin.is_graph:
            if query or graph:
                raise OptionError("an rdflib graph takes no query or graph; run them with rdflib and pass the result")
            return TriplesByPredicate(from_graph(source))  # type: ignore[arg-type]
        opened = self._stack.enter_context(open_input(source, self._reading.max_size))  # type: ignore[arg-type]
        head, chunks = peek(opened.chunks, HEAD_SIZE)
        if not is_workbook(head):
            head, chunks = peek(to_utf8(chunks, self._reading.encoding, self._findings)[1], HEAD_SIZE)
        syntax = None if is_workbook(head) or sniff_results(head) else rdf_syntax(opened.name, head)
        if not syntax:
            if query or graph:
                raise OptionError("--query and --graph need RDF, an endpoint or a store", file=opened.name)
            return self._rows(head, Input(opened.name, chunks))
        quads = parse_quads(chunks, SYNTAXES[syntax], opened.name, opened.url)
        if query:
            return self._answer(Embedded.in_memory(quads, opened.name), query)
        chosen = NamedNode(graph) if graph else None
        return TriplesByPredicate(
            from_quads((quad for quad in quads if quad.graph_name == chosen) if chosen else quads)
        )

    def _rows(self, head: bytes, table: Input) -> Iterator[Row]:
        columns, findings = self._reading.columns, self._findings
        if is_workbook(head):
            return rows_of_sheet(read_workbook(table.chunks, findings), columns, findings)
        if syntax := sniff_results(head):
            answer = read_results(table.chunks, syntax, table.name)
            if isinstance(answer, bool):
                raise findings.refusal("no-usable-links", "this is the answer to an ASK query; links need SELECT")
            return rows_of_results(answer, columns, findings)
        if has_beacon_header(head):
            raise findings.refusal("unreadable", "this is a dump already; 'convert --to beacon' rewrites one")
        if looks := other_kind(head):
            raise findings.refusal("unreadable", f"this is no RDF, query result or table: it looks like {looks}")
        return rows_of_sheet(read_delimited(table.chunks, findings), columns, findings)


def open_queryable(
    store: str | os.PathLike[str] | None, endpoint: str | None, findings: Findings, page_size: int | None, max_size: int
) -> Queryable:
    if bool(store) == bool(endpoint):
        raise OptionError("give either --store or --endpoint")
    if store:
        return Embedded.open(store)
    from ..stores.endpoint import Endpoint

    return Endpoint(endpoint or "", findings, page_size, max_size)
