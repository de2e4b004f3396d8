"""Loading dumps into a store: convert completely, look at the graph, replace it, count."""

import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Unpack

from ..bulk.spill import temporary_space
from ..io.inputs import Source
from ..model.dump import Dump, profile_of, take_batches
from ..model.errors import AccessError, OptionError
from ..model.findings import Findings
from ..model.options import Reading, ReadOptions
from ..model.vocabulary import TYPE, term
from ..rdf.meta_to_void import Description
from ..rdf.ntriples import NTriples
from ..rdf.options import Style, require_iri
from ..stores.base import Loadable, Queryable, Staged
from ..stores.embedded import Embedded
from ..stores.guards import Identity, check_count, check_replaceable
from .reading import open_dump
from .results import Outcome, Summary, as_list, summarize


@dataclass(frozen=True)
class Target:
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


def load(
    source: Source | Sequence[Source],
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
    **options: Unpack[ReadOptions],
) -> Summary:
    """Put each dump, with its metadata, into a named graph of its own, in place of what that held.

    Every input is tried before the first error is raised.
    """
    target = Target(store, graph_store, update_endpoint, endpoint, graph, force)
    style = Style(None, labels, lang, dump_iri, license)
    return summarize(load_each(as_list(source), target, style, Reading.of(options)))


def load_each(sources: list[Source], target: Target, style: Style, reading: Reading) -> Iterator[Outcome]:
    if len(sources) > 1 and (target.graph or style.dump_iri):
        raise AccessError("these inputs would share one graph; with --graph or --dump-iri, load one dump at a time")
    # The count afterwards is of distinct triples.
    reading = replace(reading, keep_duplicates=False)
    with ExitStack() as stack:
        loader = _Loader(target, stack)
        for source in sources:
            outcome = Outcome.start(source)
            with outcome.catching(), open_dump(source, reading, outcome.findings) as dump:
                loader.load(dump, style, outcome)
            yield outcome


class _Loader:
    def __init__(self, target: Target, stack: ExitStack) -> None:
        self._target = target
        self._stack = stack
        self._owners: dict[str, str] = {}

    def load(self, dump: Dump, style: Style, outcome: Outcome) -> None:
        description = Description(profile_of(dump), style)
        graph = self._target.graph or description.iri
        if graph in self._owners:
            raise AccessError(f"{self._owners[graph]} has the same graph, {graph}; load this one with --graph")
        with _staged(dump, description, style) as staged:
            writer, reader = self._store
            is_worth_keeping = not reader or check_replaceable(
                reader, graph, _identity(description), staged, self._target.force
            )
            self._owners[graph] = dump.findings.file
            remark = writer.replace(graph, staged, is_worth_keeping)
            if reader:
                check_count(reader, graph, staged.triples)
        outcome.links, outcome.triples = description.profile.links, description.profile.triples(style.labels)
        outcome.destination = graph
        outcome.note = "; ".join(
            filter(None, [remark, "verified" if reader else "unverified: --endpoint would count it"])
        )

    @cached_property
    def _store(self) -> tuple[Loadable, Queryable | None]:
        """Opened on first use, so that a refused dump does not even create a folder."""
        target, keep = self._target, self._stack.enter_context
        if target.store:
            embedded = keep(closing(Embedded.open(target.store, create=True)))
            return embedded, embedded
        from ..stores.endpoint import Endpoint
        from ..stores.remote import GraphStore, UpdateEndpoint

        server = GraphStore(target.graph_store) if target.graph_store else UpdateEndpoint(target.update_endpoint or "")
        return keep(closing(server)), keep(closing(Endpoint(target.endpoint, Findings()))) if target.endpoint else None


@contextmanager
def _staged(dump: Dump, description: Description, style: Style) -> Iterator[Staged]:
    writer = NTriples(style)
    with ExitStack() as stack:
        with temporary_space():
            links = stack.enter_context(tempfile.TemporaryFile())
            for batch in take_batches(dump):
                links.write(writer.links(batch).encode())
            links.flush()
        metadata = list(dict.fromkeys(description.head() + description.tail()))
        opening = [
            t for t in metadata if t[1] == term("void:subjectsTarget") or t[1:] == (TYPE, term("hydra:Collection"))
        ]
        rest = sorted((t for t in metadata if t not in opening), key=lambda t: t[1] == term("hydra:totalItems"))
        count = len(metadata) + description.profile.triples(style.labels)
        yield Staged(writer.triples(opening).encode(), links, writer.triples(rest).encode(), count)


def _identity(description: Description) -> Identity:
    profile = description.profile
    spaces = profile.sources.texts[0], profile.targets.texts[0]
    return Identity(description.iri, profile.link_triples, description.title, profile.meta.get("MESSAGE", ""), *spaces)
