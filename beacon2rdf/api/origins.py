"""Where `extract` gets its triples or rows from."""

import os
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..io.inputs import Source, name_of, open_input
from ..io.secrets import public_url
from ..model.errors import OptionError
from ..model.findings import Findings
from ..origins.files import OpenFile, file_to_rows
from ..origins.graphs.parsing import from_graph
from ..origins.graphs.triples import TriplesByPredicate
from ..origins.graphs.triples_to_rows import triples_to_rows
from ..origins.request import Request
from ..origins.rows import LinkRows
from ..rdf.options import require_iri
from ..stores.base import Queryable
from ..stores.embedded import Embedded
from ..stores.link_queries import store_to_rows
from ..stores.query_text import Query

if TYPE_CHECKING:
    import rdflib


@dataclass(frozen=True)
class Origin:
    """Where the data is: in a file or an rdflib graph, at an endpoint, or in the embedded store."""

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


def origin_to_rows(origin: Origin, request: Request, stack: ExitStack) -> LinkRows:
    query = Query.given(origin.query) if origin.query else None
    if query and query.form not in ("SELECT", "CONSTRUCT"):
        raise OptionError(f"links come from a SELECT or a CONSTRUCT query, not from {query.form}")
    if origin.is_graph:
        if query or origin.graph:
            raise OptionError("an rdflib graph takes no query or graph; run them with rdflib and pass the result")
        return triples_to_rows(TriplesByPredicate(from_graph(origin.source)), request)  # type: ignore[arg-type]
    if origin.source is not None:
        file = OpenFile.of(stack.enter_context(open_input(origin.source, request.reading.max_size)), request)  # type: ignore[arg-type]
        if query:
            return store_to_rows(Embedded.in_memory(file.quads(), origin.name), query, request)
        return file_to_rows(file, request)
    if origin.endpoint and not (query or request.relation or origin.graph):
        raise OptionError("say what to fetch from the endpoint: --relation, --graph or --query")
    store = open_queryable(origin.store, origin.endpoint, request.findings, origin.page_size, request.reading.max_size)
    return store_to_rows(stack.enter_context(closing(store)), query, request)


def open_queryable(
    store: str | os.PathLike[str] | None, endpoint: str | None, findings: Findings, page_size: int | None, max_size: int
) -> Queryable:
    if bool(store) == bool(endpoint):
        raise OptionError("give either --store or --endpoint")
    if store:
        return Embedded.open(store)
    from ..stores.endpoint import Endpoint

    return Endpoint(endpoint or "", findings, page_size, max_size)
