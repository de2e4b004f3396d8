"""A night's run: make every dump aside, compare it with the published one, and put in what has changed."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from ..api.comparing import diff
from ..api.extracting import extract
from ..api.reading import read
from ..api.writing import Writing, write
from ..bulk.spool import temporary_folder, temporary_space
from ..fields.titles import distinct_titles
from ..io.inputs import identity_of
from ..io.write_options import WriteOptions
from ..model.dump import DumpMetadata, count_links, metadata_of
from ..model.errors import BeaconError
from ..model.harvest_result import HarvestResult, failure, refuse_shrinking
from ..rdf.catalogue import CatalogueEntry, as_turtle, catalogue_triples
from ..rdf.meta_to_void import VoidDescription
from .folder import PublishedFolder
from .page import page_of
from .plan import CATALOGUE, PAGE, SOURCES, Plan, PlannedDump, read_plan

_SHOWN_PER_CODE = 3


def publish(
    settings: str | os.PathLike[str],
    destination: str | os.PathLike[str],
    *,
    force: bool = False,
    _on_result: Callable[[HarvestResult], None] | None = None,
) -> list[HarvestResult]:
    """Bring a folder up to date with the dumps that a TOML file describes, and return a result for each.

    A dump that fails does not raise. It keeps its old files, and its result has the error.
    """
    plan = read_plan(Path(settings))
    folder = PublishedFolder(Path(destination), force)
    folder.files_read[identity_of(Path(settings))] += 1
    results = []
    with temporary_folder() as aside:
        for result in _publish_each(plan, folder, aside, force):
            results.append(result)
            if _on_result:
                _on_result(result)
    return results


def _publish_each(plan: Plan, folder: PublishedFolder, aside: Path, force: bool) -> Iterator[HarvestResult]:
    dumps = [_Publication(planned, plan.catalogue.base, folder, aside) for planned in plan.dumps]
    for dump in dumps:
        with dump.keeping_the_old():
            dump.make(force)
    # A title depends on the other dumps, and stands in the further files too.
    titles = distinct_titles({dump.planned.name: dump.metadata for dump in dumps if dump.metadata})
    for dump in dumps:
        if not dump.result.error:
            with dump.keeping_the_old():
                dump.put_in(titles[dump.planned.name])
        yield dump.result
    entries = [dump.entry(dump.metadata, titles[dump.planned.name]) for dump in dumps if dump.metadata]
    yield from _put_overviews(plan, entries, folder, aside)
    folder.save_record()
    planned = {PAGE, CATALOGUE, SOURCES, *(file for dump in plan.dumps for file in dump.files)}
    yield from (HarvestResult(name, "unlisted") for name in folder.names() if name not in planned)


def _put_overviews(
    plan: Plan, entries: list[CatalogueEntry], folder: PublishedFolder, aside: Path
) -> Iterator[HarvestResult]:
    base = plan.catalogue.base
    contents = {
        SOURCES: "".join(f"{base}{entry.name}.txt\n" for entry in entries).encode(),
        CATALOGUE: as_turtle(catalogue_triples(base + CATALOGUE, plan.catalogue, entries, homepage=base)),
        PAGE: page_of(plan, entries).encode(),
    }
    for name, content in contents.items():
        try:
            with temporary_space():
                (aside / name).write_bytes(content)
            folder.put({name: aside / name})
        except BeaconError as error:
            yield HarvestResult("", "", error=error)


class _Publication:
    """One dump on its way into the folder."""

    def __init__(self, planned: PlannedDump, base: str, folder: PublishedFolder, aside: Path) -> None:
        self.planned, self._base, self._folder, self._aside = planned, base, folder, aside
        self._published = self._current = folder.path / planned.file
        self._old = self.metadata = _read_whole(self._published)
        if self._old and self._old.meta.get("FEED") == base + planned.file and planned.file in folder.names():
            # It is still our dump, even if somebody has touched it up.
            folder.adopt(planned.file)
        self.result = HarvestResult(planned.name, "failed")

    @contextmanager
    def keeping_the_old(self) -> Iterator[None]:
        try:
            yield
        except BeaconError as error:
            error.message, error.file = f"[{self.planned.name}]: {error.message}", error.file or str(self._published)
            self.metadata = self._old if self.planned.file in self._folder.names() else None
            self.result = failure(self.planned.name, error, self.metadata.links if self.metadata else 0)

    def make(self, force: bool) -> None:
        """Write the dump aside, and see whether it differs from the published one."""
        new_file, old = self._aside / self.planned.file, self._old
        with extract(**self.planned.arguments) as dump:
            self._folder.files_read.update(metadata_of(dump).files_read)
            write(dump, new_file)
        findings = dump.findings.without_advice()
        new = _read_whole(new_file)
        assert new
        status, added, removed = "new", new.links, 0
        if old:
            with diff(self._published, new_file, nfkc=False) as difference:
                # diff overlooks TIMESTAMP, which is right unless the data has its own.
                is_redated = not metadata_of(dump).generated_at and old.meta.get("TIMESTAMP") != new.meta["TIMESTAMP"]
                status = "updated" if difference or is_redated else "unchanged"
                added, removed = difference.added, difference.removed
        if status != "unchanged":
            self._folder.require_ours(self.planned.file)
            self._current, self.metadata = new_file, new
        if old and not (force or self.planned.arguments.get("force")):
            refuse_shrinking(old.links, new.links)
        links = new.links if status != "unchanged" or not old else old.links
        change = links - (old.links if old else 0)
        doubts = [finding for group in findings.by_code() for finding in group[:_SHOWN_PER_CODE]]
        self.result = HarvestResult(
            self.planned.name, status, links, findings.counts.total(), change, added, removed, doubts=doubts
        )

    def put_in(self, title: str) -> None:
        """Make the further files of the dump as it will stand, so that a missing or outdated one is mended too."""
        files = {name: self._aside / name for name in self.planned.files if name != self.planned.file}
        for name, path in files.items():
            syntax = self.planned.files[name]
            options = replace(self._options(title), annotate=self.planned.annotate if syntax.is_rdf else None)
            with read(self._current, iri=self.planned.arguments.get("iri", False), nfkc=False) as dump:
                Writing(syntax, options).write([dump], path)
        self._folder.put({**files, self.planned.file: self._current})

    def entry(self, metadata: DumpMetadata, title: str) -> CatalogueEntry:
        ours = self._folder.names()
        further = {self._base + name: syntax for name, syntax in list(self.planned.files.items())[1:] if name in ours}
        return CatalogueEntry(
            self.planned.name, VoidDescription(metadata, self._options(title)), self.planned.listing, further
        )

    def _options(self, title: str) -> WriteOptions:
        return WriteOptions(dump_iri=self._base + self.planned.name, title=title, lang=self.planned.listing.lang)


def _read_whole(path: Path) -> DumpMetadata | None:
    """Return a dump's metadata with its counts, or None if the file is missing or is no dump."""
    with suppress(BeaconError), read(path, nfkc=False) as dump:
        count_links(dump)
        return metadata_of(dump)
    return None
