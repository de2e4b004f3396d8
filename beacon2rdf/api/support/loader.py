"""Putting dumps into a store: convert completely, look at the graph, replace it, count."""

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import cached_property

from ...bulk.spool import temporary_file, temporary_space
from ...io.write_options import WriteOptions
from ...model.errors import OptionError
from ...model.findings import Findings
from ...model.links import Batch
from ...model.vocabulary import TYPE, term
from ...rdf.meta_to_void import VoidDescription
from ...rdf.ntriples import NTriples
from ...rdf.spelling import spelt_links
from ...rdf.terms import Triple
from ...stores.embedded import Embedded
from ...stores.interfaces import Loadable, Queryable, StagedDump
from ...stores.load_checks import DumpIdentity, Twins, check_count, check_iris_kept, check_replaceable
from ...uris.option_checks import require_iri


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
            from ...stores.remote_writers import refuse_statements_url

            refuse_statements_url(self.graph_store)


class Loader:
    """A store to write to, and to check with. It is opened on first use, so a refused dump makes no folder."""

    def __init__(self, target: LoadDestination) -> None:
        self.target = target
        self._stack = ExitStack()

    def close(self) -> None:
        self._stack.close()

    @cached_property
    def writer(self) -> Loadable:
        target = self.target
        if target.store:
            return self.embedded
        from ...stores.remote_writers import GraphStore, UpdateEndpoint

        if target.graph_store:
            return self._stack.enter_context(closing(GraphStore(target.graph_store, target.force)))
        return self._stack.enter_context(closing(UpdateEndpoint(target.update_endpoint or "")))

    @cached_property
    def reader(self) -> Queryable | None:
        if not self.target.endpoint:
            return self.embedded if self.target.store else None
        from ...stores.endpoint import Endpoint

        return self._stack.enter_context(closing(Endpoint(self.target.endpoint, Findings())))

    def check(self, graph: str, description: VoidDescription, staged: StagedDump, force: bool) -> bool:
        """Refuse to replace what should probably stay. Returns whether the graph holds anything worth keeping."""
        return check_replaceable(self.reader, graph, _identity(description), staged, force) if self.reader else True

    def twin_of(self, graph: str, description: VoidDescription, staged: StagedDump) -> str | None:
        """Return another graph that seems to hold an earlier version of this dump, if this graph is new."""
        return self._twins.of(graph, _identity(description), staged) if self._twins else None

    def replace(self, graph: str, staged: StagedDump, is_worth_keeping: bool) -> str:
        """Write the graph and verify it. Returns a remark for the summary."""
        remark = self.writer.replace(graph, staged, is_worth_keeping)
        if self.reader:
            if self.target.update_endpoint:
                check_iris_kept(self.reader, graph, staged)
            check_count(self.reader, graph, staged.triples)
        verdict = "verified" if self.reader else "unverified: --endpoint would count it"
        return f"{remark}; {verdict}" if remark else verdict

    @cached_property
    def embedded(self) -> Embedded:
        return self._stack.enter_context(closing(Embedded.open(self.target.store or "", create=True)))

    @cached_property
    def _twins(self) -> Twins | None:
        return Twins(self.reader) if self.reader else None


@contextmanager
def staged_dump(batches: Iterable[Batch], description: VoidDescription, options: WriteOptions) -> Iterator[StagedDump]:
    """Convert a whole dump into a temporary file."""
    spelling = NTriples(options)
    with temporary_file() as links:
        with temporary_space():
            for text in spelt_links(batches, spelling, description):
                links.write(text.encode())
            links.flush()
        triples = list(dict.fromkeys(description.head() + description.tail()))
        opening = list(filter(_claims_graph, triples))
        closing = sorted((triple for triple in triples if not _claims_graph(triple)), key=_marks_complete)
        count = len(triples) + description.triples()
        yield StagedDump(spelling.triples(opening).encode(), links, spelling.triples(closing).encode(), count)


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
