"""Where `extract` gets its triples or records from."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..io.inputs import Source, is_url, name_of, open_input
from ..io.secrets import public_url
from ..model.errors import OptionError
from ..model.findings import Findings
from ..model.syntaxes import SYNTAXES
from ..origins.files import Inputs
from ..origins.folders import files_in
from ..origins.graphs.parsing import add_rdflib_graph
from ..origins.recognising import OpenFile
from ..origins.request import Request
from ..origins.rows import LinkRows
from ..stores.base import Queryable
from ..stores.embedded import Embedded
from ..stores.link_queries import store_to_rows
from ..stores.query_text import Query
from ..uris.option_checks import require_iri
from .results import as_list

if TYPE_CHECKING:
    import rdflib


_PREFERS_RDF = ", ".join(
    [*(row.media_type + ";q=0.9" * (name == "jsonld") for name, row in SYNTAXES.items() if row.is_rdf), "*/*;q=0.5"]
)


@dataclass(frozen=True)
class Origin:
    """Where the data is: in files, folders or rdflib graphs, at an endpoint, or in the embedded store."""

    source: "Source | rdflib.Graph | Sequence[Source | rdflib.Graph] | None"
    endpoint: str | None
    store: str | os.PathLike[str] | None
    query: str | os.PathLike[str] | None
    graph: str | None
    page_size: int | None

    def __post_init__(self) -> None:
        if sum(place is not None for place in (self.source, self.endpoint, self.store)) != 1:
            raise OptionError("give one origin: files, --endpoint or --store")
        require_iri("--graph", self.graph)

    @property
    def sources(self) -> list[Any]:
        return [] if self.source is None else as_list(self.source)  # type: ignore[arg-type]

    @property
    def name(self) -> str:
        if not self.sources:
            return public_url(self.endpoint) if self.endpoint else name_of(self.store or "")
        first, *others = self.sources
        return ("<graph>" if _is_graph(first) else name_of(first)) + f" and {len(others):,} more" * bool(others)


def origin_to_rows(origin: Origin, request: Request, stack: ExitStack) -> LinkRows:
    query = Query.given(origin.query) if origin.query else None
    if query and query.form not in ("SELECT", "CONSTRUCT"):
        raise OptionError(f"links come from a SELECT or a CONSTRUCT query, not from {query.form}")
    if request.records and (query or not origin.sources):
        raise OptionError("--records is for JSON and XML files; leave it out")
    if not origin.sources:
        if origin.endpoint and not (query or request.relations or request.sources or origin.graph):
            raise OptionError("say what to fetch from the endpoint: --relation, --graph, --query or --set PREFIX=…")
        store = open_queryable(
            origin.store, origin.endpoint, request.findings, origin.page_size, request.reading.max_size
        )
        return store_to_rows(stack.enter_context(closing(store)), query, request, stack)
    graphs = list(filter(_is_graph, origin.sources))
    if graphs and (query or origin.graph):
        raise OptionError("an rdflib graph takes no query or graph; run them with rdflib and pass the result")
    files = _open_each([source for source in origin.sources if not _is_graph(source)], request)
    if query:
        rdf = (file for file in files if file.rdf_syntax or not file.is_in_folder)
        quads = chain.from_iterable(quads for file in rdf for quads in file.quads())
        return store_to_rows(Embedded.in_memory(quads, origin.name), query, request, stack)
    inputs = Inputs(request, stack)
    for graph in graphs:
        add_rdflib_graph(graph, inputs.graph)
    for file in files:
        inputs.add(file)
    return inputs.rows()


def _is_graph(source: object) -> bool:
    return hasattr(source, "triples")


def _open_each(sources: list[Source], request: Request) -> Iterator[OpenFile]:
    """The files, and those in the folders, one at a time."""
    for source in sources:
        path = Path(source) if isinstance(source, str | os.PathLike) and not is_url(source) and source != "-" else None
        is_folder = path is not None and os.path.isdir(path)  # noqa: PTH112
        folder = path and (path if is_folder else path.parent)
        for member in files_in(name_of(source), request.account) if is_folder else [source]:
            with open_input(member, request.reading.max_size, _PREFERS_RDF) as opened:
                yield OpenFile.of(opened, request, folder, is_folder)


def open_queryable(
    store: str | os.PathLike[str] | None, endpoint: str | None, findings: Findings, page_size: int | None, max_size: int
) -> Queryable:
    if bool(store) == bool(endpoint):
        raise OptionError("give either --store or --endpoint")
    if store:
        return Embedded.open(store)
    from ..stores.endpoint import Endpoint

    return Endpoint(endpoint or "", findings, page_size, max_size)
