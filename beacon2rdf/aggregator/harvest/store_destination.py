"""A triple store as a harvest's destination: a graph for each source, and the catalogue.

A dump's title depends on its namesakes, and stands in its graph. So loading starts when all headers are known.
"""

import json
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from typing import Any

from ...api.support.load_queue import LoadQueue, Outcome
from ...api.support.loader import LoadDestination, Loader, staged_dump
from ...bulk.hashes import HashCounter
from ...bulk.spool import Spool
from ...fields.timestamps import format_time
from ...fields.titles import distinct_titles, hosts_of
from ...io.write_options import WriteOptions
from ...model.dump import Dump, DumpMetadata, metadata_of, take_batches
from ...model.errors import AccessError, BeaconError, OptionError
from ...model.harvest_result import HarvestResult, refuse_shrinking
from ...model.options import ReadSettings
from ...model.text import normalize
from ...rdf.meta_to_void import VoidDescription
from ...stores.interfaces import Queryable, StagedDump
from ...stores.load_checks import is_empty, triples_in_each
from ..index.schema import metadata_to_json
from .catalogue_graph import CatalogueGraph, GraphRecord
from .destination import HeldSource, failed, replaced, unchanged
from .downloading import Arrival, SourceVersion, digest_of_settings, download
from .link_changes import added_and_removed, hashed_graph, hashing_links
from .source_list import ListedSource, SourceList

_SECONDS_BETWEEN_SAVES = 60


class StoreDestination:
    """A store, open for one harvest."""

    needs_all_arrivals = True

    def __init__(self, loader: Loader, reader: Queryable, listed: SourceList) -> None:
        self.name = reader.name
        self._loader, self._reader, self._force = loader, reader, loader.target.force
        self._places = {source.name: place for place, source in enumerate(listed.sources)}
        self._catalogue = catalogue = CatalogueGraph(reader, loader.writer, listed.catalogue, self._force)
        self.held = dict.fromkeys(catalogue.changing, HeldSource())
        self.held.update({name: record.held for name, record in catalogue.records.items()})
        counts = triples_in_each(reader, list(map(catalogue.graph_of, catalogue.records)))
        self._complete = {
            name
            for name, record in catalogue.records.items()
            if counts.get(catalogue.graph_of(name)) == record.triples and name not in catalogue.changing
        }
        self._settled: list[str] = []
        self._queue = LoadQueue(loader)
        self._loading: dict[str, tuple[GraphRecord, HarvestResult]] = {}
        """For each graph in the queue, what is true once it has been verified."""

    @classmethod
    @contextmanager
    def opened(cls, target: LoadDestination, listed: SourceList) -> Iterator["StoreDestination"]:
        if not listed.catalogue.base:
            raise OptionError(
                'a store needs a base for the names of its graphs: --base, or base = "https://…/" in the list'
            )
        with closing(Loader(target)) as loader:
            if not loader.reader:
                raise OptionError("a remote store needs --endpoint, where the catalogue of the last harvest is read")
            destination = cls(loader, loader.reader, listed)
            with closing(destination._queue):
                yield destination

    def current_version(self, source: ListedSource) -> SourceVersion:
        if self._force or source.name not in self._complete:
            return SourceVersion()
        version = self.held[source.name].version
        return version if version.settings == _settings(source) else SourceVersion()

    def update(self, arrivals: Iterable[Arrival]) -> Iterator[HarvestResult]:
        in_order = sorted(arrivals, key=lambda arrival: self._places[arrival.source.name])
        headers = {arrival.source.name: header for arrival in in_order if (header := self._header(arrival))}
        titles, last_save = distinct_titles(headers), time.monotonic()
        for arrival in in_order:
            if result := self._take(arrival, titles.get(arrival.source.name)):
                yield result
            yield from map(self._settle, self._queue.finished())
            # Each save may send the whole catalogue, and a killed run only loads again what it had not saved.
            if time.monotonic() - last_save > _SECONDS_BETWEEN_SAVES:
                self._save()
                last_save = time.monotonic()
        yield from map(self._settle, self._queue.rest())

    def remove(self, name: str) -> None:
        self._catalogue.mark_as_changing(name)
        self._loader.writer.drop(self._catalogue.graph_of(name))
        self._catalogue.records.pop(name, None)
        self._settled.append(name)

    def finish(self) -> Iterator[HarvestResult]:
        self._save()
        return iter(())

    def _save(self) -> None:
        self._catalogue.save(self._settled)
        self._settled.clear()

    def _header(self, arrival: Arrival) -> DumpMetadata | None:
        """Return the metadata that the source will have after this run, as far as its first lines tell."""
        if not arrival.is_version(self.current_version(arrival.source)):
            with suppress(BeaconError), arrival.open(_reading(arrival.source)) as dump:
                return replace(metadata_of(dump), hosts=hosts_of(metadata_of(dump)), sample=[])
        record = self._catalogue.records.get(arrival.source.name)
        return record.metadata if record else None

    def _take(self, arrival: Arrival, title: str | None) -> HarvestResult | None:
        """Put the source's graph into the queue, or else return why not."""
        source, name = arrival.source, arrival.source.name
        old = self.held.get(name, HeldSource())
        if arrival.is_version(self.current_version(source)):
            if title == self._catalogue.records[name].title:
                return unchanged(name, old)
            if not arrival.chunks:
                arrival = download(source, SourceVersion(), threading.Event())
        try:
            with arrival.open(_reading(source)) as dump:
                record, changes = self._load(dump, arrival, title)
        except BeaconError as error:
            return failed(name, old, error)
        self._loading[self._catalogue.graph_of(name)] = record, replaced(name, dump, old, record.held, changes)
        return None

    def _settle(self, outcome: Outcome) -> HarvestResult:
        graph, error = outcome
        record, result = self._loading.pop(graph)
        if error:
            return failed(result.name, self.held.get(result.name, HeldSource()), error)
        self._catalogue.records[result.name] = record
        self._settled.append(result.name)
        return result

    def _load(self, dump: Dump, arrival: Arrival, title: str | None) -> tuple[GraphRecord, tuple[int, int]]:
        """Queue the graph. Returns its record, and how many links it adds and removes."""
        source, metadata = arrival.source, metadata_of(dump)
        graph, listing = self._catalogue.graph_of(source.name), source.listing
        options = WriteOptions(
            dump_iri=graph, title=title, license=listing.license, lang=listing.lang, annotate=source.annotate
        )
        description, old_links = VoidDescription(metadata, options), self.held.get(source.name, HeldSource()).links
        with Spool[Any]() as spool:
            hashes, batches = HashCounter(spool), take_batches(dump)
            with staged_dump(hashing_links(batches, hashes) if old_links else batches, description, options) as staged:
                if not self._force:
                    refuse_shrinking(old_links, metadata.links)
                    self._refuse_other_data(source.name, graph)
                is_worth_keeping = self._loader.check(graph, description, staged, force=True)
                changes = metadata.links, 0
                if old_links:
                    changes = added_and_removed(hashed_graph(self._reader, graph, spool), hashes)
                self._catalogue.mark_as_changing(source.name)
                self._queue.add(graph, staged, is_worth_keeping)
        return _record(arrival, dump, description, staged), changes

    def _refuse_other_data(self, name: str, graph: str) -> None:
        if name not in self.held and not is_empty(self._reader, graph):
            cure = "give the source another name, or replace the graph with --force"
            raise AccessError(f"the graph {graph} holds triples, and the catalogue does not list it; {cure}")


def _reading(source: ListedSource) -> ReadSettings:
    """As in the index, a link's source is canonical, and its target only where it joins identifiers."""
    canonical = source.reading.canonical or source.same_as
    return replace(source.reading, canonical=canonical, canonical_sources=True, keep_duplicates=False)


def _settings(source: ListedSource) -> str:
    return digest_of_settings(source, source.listing, source.annotate or "targets")


def _record(arrival: Arrival, dump: Dump, description: VoidDescription, staged: StagedDump) -> GraphRecord:
    source, version = arrival.source, arrival.version
    # A header is a stranger's text, and one that we would not send back is of no use.
    etag, last_modified = (text if text and text.isascii() and text.isprintable() else "" for text in version[2:])
    return GraphRecord(
        changed=format_time(time.time()),
        checksum=normalize(version.digest or ""),
        etag=etag,
        last_modified=last_modified,
        options=_settings(source),
        links=str(description.metadata.links),
        triples=str(staged.triples),
        findings=str(dump.findings.without_advice().counts.total()),
        title=description.title,
        annotate=source.annotate or "targets",
        listing=json.dumps(source.listing._asdict()),
        profile=metadata_to_json(description.metadata),
    )
