"""Loading dumps into a store: convert completely, look at the graph, replace it, count."""

import os
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Literal, Unpack

from ..beacon.reading.no_usable_links import HARVEST_HINT
from ..io.inputs import Source
from ..io.write_options import WriteOptions
from ..model.dump import Dump, metadata_of, take_batches
from ..model.errors import AccessError
from ..model.options import ReadOptions, ReadSettings
from ..rdf.meta_to_void import VoidDescription
from ..stores.interfaces import StagedDump
from .reading import open_dump, settings_for
from .support.loader import LoadDestination, Loader, staged_dump
from .support.results import InputResult, OnResult, Summary, note_triples, summarize
from .support.sources import findings_of, listed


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
    annotate: Literal["targets", "links"] | None = None,
    _on_result: OnResult = None,
    **options: Unpack[ReadOptions],
) -> Summary:
    """Put each dump, with its metadata, into a named graph of its own, in place of what that held.

    Every input is tried before the first error is raised.
    """
    target = LoadDestination(store, graph_store, update_endpoint, endpoint, graph, force)
    wanted = WriteOptions(labels=labels, lang=lang, dump_iri=dump_iri, license=license, annotate=annotate)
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
    owners: dict[str, str] = {}
    with closing(Loader(target)) as loader:
        for source in sources:
            result = InputResult(findings_of(source))
            with result.catching(), open_dump(source, reading, result.findings) as dump:
                _load(dump, loader, options, owners, result)
            yield result


def _load(dump: Dump, loader: Loader, options: WriteOptions, owners: dict[str, str], result: InputResult) -> None:
    """Load one dump. `owners` keeps two of one run out of the same graph."""
    metadata = metadata_of(dump)
    description = VoidDescription(metadata, options)
    graph = loader.target.graph or description.iri
    if graph in owners:
        raise AccessError(f"{owners[graph] or 'a Dump'} has the same graph, {graph}; load this one with --graph")
    with staged_dump(take_batches(dump), description, options) as staged:
        notes = _hints(dump, loader, graph, description, staged)
        is_worth_keeping = loader.check(graph, description, staged, loader.target.force)
        owners[graph] = dump.findings.file
        result.note = loader.replace(graph, staged, is_worth_keeping)
    result.links, result.destination, result.notes = metadata.links, graph, [*metadata.notes(), *notes]
    note_triples(result, metadata, options)


def _hints(dump: Dump, loader: Loader, graph: str, description: VoidDescription, staged: StagedDump) -> list[str]:
    if dump.findings.counts["self-link"] == description.metadata.links > 0:
        return [f"every line is one address; {HARVEST_HINT}"]
    if twin := loader.twin_of(graph, description, staged):
        cure = "--graph replaces that one, and harvest keeps each source in its graph"
        return [f"the graph {twin} has the same patterns and mostly the same links; {cure}"]
    return []
