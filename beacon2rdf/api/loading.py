"""Loading dumps into a store: convert completely, look at the graph, replace it, count."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Unpack

from ..bulk.spool import temporary_file, temporary_space
from ..io.inputs import Source
from ..io.write_options import WriteOptions
from ..model.dump import Dump, metadata_of, take_batches
from ..model.errors import AccessError, OptionError
from ..model.findings import Findings
from ..model.options import ReadOptions, ReadSettings
from ..model.vocabulary import TYPE, term
from ..rdf.meta_to_void import VoidDescription
from ..rdf.ntriples import NTriples
from ..rdf.terms import Triple
from ..stores.embedded import Embedded
from ..stores.interfaces import Loadable, Queryable, StagedDump
from ..stores.load_checks import DumpIdentity, check_count, check_iris_kept, check_replaceable
from ..uris.option_checks import require_iri
from .reading import open_dump, settings_for
from .support.results import InputResult, OnResult, Summary, summarize
from .support.sources import findings_of, listed


@dataclass(frozen=True)
class LoadDestination:
    """The store and the graph that dumps go to."""

    store: str | os.PathLike[str] | None = None
    graph_store: str | None = None
    update_endpoint: str | None = None
    endpoint: str | None = None
    graph: str | None = None
    force: bool = False

    def __post_init__(self) -> None:
        if sum(1 for place in (self.store, self.graph_store, self.update_endpoint) if place) != 1:
            raise OptionError("give one destination: --store, --graph-store or --update-endpoint")
        if self.store and self.endpoint:
            raise OptionError("--endpoint checks a remote destination; leave it out with --store")
        require_iri("--graph", self.graph)
        if self.graph_store:
            from ..stores.remote_writers import refuse_statements_url

            refuse_statements_url(self.graph_store)


def load(
    source: Source | Dump | Sequence[Source | Dump],
    *,
    store: str | os.PathLike[str] | None = None,
    graph_store: str | None = None,
    update_endpoint: str | None = None,
    endpoint: str | None = None,
    graph: str | None = None,
    force: bool = False,
    labels: bool = True,
    lang: str | None = None,
    dump_iri: str | None = None,
    license: str | None = None,
    _on_result: OnResult = None,
    **options: Unpack[ReadOptions],
) -> Summary:
    """Put each dump, with its metadata, into a named graph of its own, in place of what that held.

    Every input is tried before the first error is raised.
    """
    target = LoadDestination(store, graph_store, update_endpoint, endpoint, graph, force)
    wanted = WriteOptions(labels=labels, lang=lang, dump_iri=dump_iri, license=license)
    sources: list[Source | Dump] = listed(source)
    with settings_for(sources, options) as reading:
        return summarize(_load_each(sources, target, wanted, reading), _on_result)


def _load_each(
    sources: list[Source | Dump], target: LoadDestination, options: WriteOptions, reading: ReadSettings
) -> Iterator[InputResult]:
    if len(sources) > 1 and (target.graph or options.dump_iri):
        raise AccessError("these inputs would share one graph; with --graph or --dump-iri, load one dump at a time")
    # The count afterwards is of distinct triples.
    reading = replace(reading, keep_duplicates=False)
    with ExitStack() as stack:
        loader = _Loader(target, stack)
        for source in sources:
            result = InputResult(findings_of(source))
            with result.catching(), open_dump(source, reading, result.findings) as dump:
                loader.load(dump, options, result)
                result.notes = metadata_of(dump).notes()
            yield result


class _Loader:
    """Loads one dump after another, and keeps two of them out of one graph."""

    def __init__(self, target: LoadDestination, stack: ExitStack) -> None:
        self._target = target
        self._stack = stack
        self._owners: dict[str, str] = {}

    def load(self, dump: Dump, options: WriteOptions, result: InputResult) -> None:
        description = VoidDescription(metadata_of(dump), options)
        graph = self._target.graph or description.iri
        if graph in self._owners:
            raise AccessError(
                f"{self._owners[graph] or 'a Dump'} has the same graph, {graph}; load this one with --graph"
            )
        with _staged(dump, description, options) as staged:
            writer, reader = self._store
            is_worth_keeping = True
            if reader:
                is_worth_keeping = check_replaceable(reader, graph, _identity(description), staged, self._target.force)
            self._owners[graph] = dump.findings.file
            remark = writer.replace(graph, staged, is_worth_keeping)
            if reader and self._target.update_endpoint:
                check_iris_kept(reader, graph, staged)
            if reader:
                check_count(reader, graph, staged.triples)
        result.links, result.triples = description.metadata.links, description.metadata.triples(options.labels)
        result.destination = graph
        verdict = "verified" if reader else "unverified: --endpoint would count it"
        result.note = f"{remark}; {verdict}" if remark else verdict

    @cached_property
    def _store(self) -> tuple[Loadable, Queryable | None]:
        """The store to write to, and the one to check with.

        They are opened on first use, so that a refused dump does not even create a folder.
        """
        target, keep = self._target, self._stack.enter_context
        if target.store:
            embedded = keep(closing(Embedded.open(target.store, create=True)))
            return embedded, embedded
        from ..stores.endpoint import Endpoint
        from ..stores.remote_writers import GraphStore, UpdateEndpoint

        server = (
            GraphStore(target.graph_store, target.force)
            if target.graph_store
            else UpdateEndpoint(target.update_endpoint or "")
        )
        return keep(closing(server)), keep(closing(Endpoint(target.endpoint, Findings()))) if target.endpoint else None


@contextmanager
def _staged(dump: Dump, description: VoidDescription, options: WriteOptions) -> Iterator[StagedDump]:
    """Convert the whole dump into a temporary file."""
    writer = NTriples(options)
    with temporary_file() as links:
        with temporary_space():
            for batch in take_batches(dump):
                links.write(writer.links(batch).encode())
            links.flush()
        triples = list(dict.fromkeys(description.head() + description.tail()))
        opening = list(filter(_claims_graph, triples))
        closing = sorted((triple for triple in triples if not _claims_graph(triple)), key=_marks_complete)
        count = len(triples) + description.metadata.triples(options.labels)
        yield StagedDump(writer.triples(opening).encode(), links, writer.triples(closing).encode(), count)


def _claims_graph(triple: Triple) -> bool:
    _, predicate, value = triple
    return predicate == term("void:subjectsTarget") or (predicate, value) == (TYPE, term("hydra:Collection"))


def _marks_complete(triple: Triple) -> bool:
    return triple[1] == term("hydra:totalItems")


def _identity(description: VoidDescription) -> DumpIdentity:
    metadata = description.metadata
    spaces = metadata.sources.texts[0], metadata.targets.texts[0]
    return DumpIdentity(
        description.iri, metadata.link_triples, description.title, metadata.meta.get("MESSAGE", ""), *spaces
    )
