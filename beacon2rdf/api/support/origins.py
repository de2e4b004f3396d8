"""Where `extract` gets its triples or records from, and reading them."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any, Protocol

from ...io.compression import peek
from ...io.decoding import HEAD_SIZE
from ...io.inputs import Source, identity_of, is_url, name_of, open_input, stem_of
from ...io.secrets import public_url
from ...model.errors import OptionError
from ...model.findings import Findings
from ...model.syntaxes import SYNTAXES
from ...origins.archives import members_of
from ...origins.contents import Contents
from ...origins.file_readers import FileReaders
from ...origins.folders import files_in, is_worth_reading
from ...origins.graphs.parsing import add_rdflib_graph
from ...origins.input_file import InputFile
from ...origins.notes import UNKNOWN_FILES
from ...origins.records.tables.frames import FRAME_NAME, DataFrame, is_frame
from ...origins.request import Request
from ...stores.embedded import Embedded
from ...stores.interfaces import Queryable
from ...stores.link_queries import read_store
from ...stores.query_text import Query
from ...uris.option_checks import require_iri
from .sources import listed


class RdflibGraph(Protocol):
    """What tells an rdflib graph from other sources."""

    def triples(self, triple: Any) -> Any: ...


Data = Source | RdflibGraph | DataFrame

_RDF_TYPES = [
    f"{row.media_type};q=0.9" if row.name == "jsonld" else row.media_type for row in SYNTAXES.values() if row.is_rdf
]
_PREFERS_RDF = ", ".join([*_RDF_TYPES, "*/*;q=0.5"])


@dataclass(frozen=True)
class Origin:
    """Where the data is: in files, folders, data frames or rdflib graphs, at an endpoint, or in the embedded store."""

    source: Data | Sequence[Data] | None
    endpoint: str | None
    store: str | os.PathLike[str] | None
    query: str | os.PathLike[str] | None
    graph: str | None
    page_size: int | None

    def __post_init__(self) -> None:
        if sum(place is not None for place in (self.source, self.endpoint, self.store)) != 1:
            raise OptionError("give one origin: files, --endpoint or --store")
        require_iri("--graph", self.graph)
        if self.page_size is not None and self.page_size < 1:
            raise OptionError("--page-size must be at least 1")
        if self.endpoint is not None and not is_url(self.endpoint):
            raise OptionError("--endpoint must be an http or https URL")

    @property
    def sources(self) -> list[Any]:
        return [] if self.source is None else listed(self.source)

    @property
    def name(self) -> str:
        if not self.sources:
            return public_url(self.endpoint) if self.endpoint else name_of(self.store or "")
        first, *others = self.sources
        return _name_of(first) + (f" and {len(others):,} more" if others else "")

    @property
    def stem(self) -> str:
        return stem_of(_name_of(self.sources[0]) if self.sources else self.name).strip(".")


def open_files(origin: Origin, request: Request) -> Iterator[InputFile]:
    """Yield the files, and those in the folders and archives. Each is closed when the next is asked for."""
    for source in origin.sources:
        if _is_graph(source) or is_frame(source):
            continue
        path = _local_path(source)
        if path is not None and os.path.isdir(path):  # noqa: PTH112
            for member in files_in(name_of(source), request.notes):
                with open_input(member, request.reading) as opened:
                    yield InputFile.of(opened, request, path, is_in_folder=True)
        else:
            yield from _file_or_members(source, path and path.parent, request)


def _file_or_members(source: Source, folder: Path | None, request: Request) -> Iterator[InputFile]:
    with open_input(source, request.reading, _PREFERS_RDF, unzips=False) as opened:
        for member, is_in_archive in members_of(opened, request.reading.max_size):
            head, chunks = peek(member.chunks, HEAD_SIZE)
            if is_in_archive and not is_worth_reading(member.name, head):
                request.notes.left_out[UNKNOWN_FILES] += 1
            else:
                yield InputFile.of(
                    replace(member, chunks=chunks), request, None if is_in_archive else folder, is_in_archive
                )


def read_contents(
    origin: Origin, files: Iterator[InputFile], query: Query | None, request: Request, stack: ExitStack
) -> Contents:
    """Read the files and rdflib graphs to their end, or ask the store."""
    if not origin.sources:
        max_size = request.reading.max_size
        store = open_queryable(origin.store, origin.endpoint, request.findings, origin.page_size, max_size)
        stack.enter_context(closing(store))
        request.reading.files_read.update(map(identity_of, Path(origin.store).iterdir() if origin.store else ()))
        return read_store(store, query, request, stack)
    if query:
        rdf_files = (file for file in files if file.rdf_syntax or not file.is_in_folder)
        quads = chain.from_iterable(quads for file in rdf_files for quads in file.quads())
        return read_store(Embedded.in_memory(quads, origin.name), query, request, stack)
    readers = FileReaders(request, stack)
    for graph in filter(_is_graph, origin.sources):
        add_rdflib_graph(graph, readers.graph)
    for frame in filter(is_frame, origin.sources):
        readers.add_frame(frame)
    for file in files:
        readers.add(file)
    return readers.contents()


def checked_query(origin: Origin, request: Request) -> Query | None:
    """Return the user's query, if there is one, and refuse options that do not go with this origin."""
    query = Query.given(origin.query) if origin.query else None
    request.reading.files_read[identity_of(origin.query)] += 1
    if query and query.form not in ("SELECT", "CONSTRUCT"):
        raise OptionError(f"links come from a SELECT or a CONSTRUCT query, not from {query.form}")
    if request.records and (query or not origin.sources):
        raise OptionError("--records is for JSON and XML files; leave it out")
    if request.types and query and query.form == "SELECT":
        raise OptionError("--type selects among triples; with a SELECT query, ask for the class in the query")
    says_what_to_fetch = query or request.relations or request.sources or origin.graph
    if origin.endpoint and not says_what_to_fetch:
        raise OptionError("say what to fetch from the endpoint: --relation, --graph, --query or --set PREFIX=…")
    if any(map(_is_graph, origin.sources)) and (query or origin.graph):
        raise OptionError("an rdflib graph takes no query or graph; run them with rdflib and pass the result")
    if any(map(is_frame, origin.sources)) and (query or origin.graph):
        raise OptionError("--query and --graph need RDF, an endpoint or a store", file=FRAME_NAME)
    return query


def _name_of(source: Any) -> str:
    return "<graph>" if _is_graph(source) else FRAME_NAME if is_frame(source) else name_of(source)


def _is_graph(source: object) -> bool:
    return hasattr(type(source), "triples")


def _local_path(source: Source) -> Path | None:
    is_local = isinstance(source, str | os.PathLike) and source != "-" and not is_url(source)
    return Path(name_of(source)) if is_local else None


def open_queryable(
    store: str | os.PathLike[str] | None, endpoint: str | None, findings: Findings, page_size: int | None, max_size: int
) -> Queryable:
    if bool(store) == bool(endpoint):
        raise OptionError("give either --store or --endpoint")
    if store:
        return Embedded.open(store)
    from ...stores.endpoint import Endpoint

    return Endpoint(endpoint or "", findings, page_size, max_size)
