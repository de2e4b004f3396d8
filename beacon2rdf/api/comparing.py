"""Comparing two dumps by their links."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, Self, Unpack

from ..bulk.comparing import Change, changes_between
from ..bulk.duplicates import without_duplicates
from ..bulk.spool import Spool
from ..bulk.statistics import with_statistics
from ..fields.values import label_predicate
from ..io.inputs import Source, name_of
from ..io.outputs import Destination
from ..model.chunks import chunked
from ..model.dump import SAMPLE_SIZE, DumpMetadata, UriSpace, metadata_of, stream_dump, take_batches
from ..model.errors import OptionError
from ..model.findings import Findings
from ..model.links import Batch
from ..model.meta import Meta, shapes_links
from ..model.options import ReadOptions, ReadSettings
from ..rdf.options import RdfOptions
from .converting import Conversion
from .reading import open_dump, read_settings
from .support.destinations import protect_inputs
from .support.results import InputResult, Summary, as_list, summarize

# DATE and VERSION are what the oldest dumps have for TIMESTAMP and FORMAT.
_NOT_COMPARED = ("FORMAT", "VERSION", "TIMESTAMP", "DATE")


def diff(old: Source, new: Source, **options: Unpack[ReadOptions]) -> "Difference":
    """Compare two dumps by their links, whatever their order, patterns and syntax. Use the result in a `with` block."""
    return Difference(old, new, read_settings(options))


class Difference:
    """How two dumps differ. It is true if they do, and iterating gives each `Change` in the order of the sources."""

    def __init__(self, old: Source, new: Source, reading: ReadSettings) -> None:
        self._sources = as_list([old, new])
        self._changes = Spool[list[Change]]()
        self._strict = reading.strict
        self.findings = Findings(f"{name_of(old)} and {name_of(new)}")
        counts: Counter[str] = Counter()
        try:
            counts = self._compare(replace(reading, keep_duplicates=True))
        except BaseException:
            self.close()
            raise
        self.added, self.removed, self.changed = counts["added"], counts["removed"], counts["changed"]
        self.fields = _changed_fields(self._metadata["removed"].meta, self._metadata["added"].meta)
        """Each meta field that differs, with its old and its new value. A missing one is None."""

    def __bool__(self) -> bool:
        return bool(self.added or self.removed or self.changed or self.fields)

    def __iter__(self) -> Iterator[Change]:
        return (change for changes in self._changes for change in changes)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._changes.close()

    def write(
        self,
        destination: Destination,
        *,
        only: Literal["added", "removed"],
        to: str | None = None,
        property: str | None = None,
    ) -> Summary:
        """Write the added or the removed links in any syntax of `convert`, with the meta fields of their dump."""
        return summarize([write_changes(self, only, destination, to, property)])

    def _compare(self, reading: ReadSettings) -> Counter[str]:
        old_source, new_source = self._sources
        with (
            open_dump(old_source, reading, Findings(name_of(old_source))) as old,
            open_dump(new_source, reading, Findings(name_of(new_source))) as new,
        ):
            self._metadata = {"removed": metadata_of(old), "added": metadata_of(new)}
            sources, targets = metadata_of(new).sources.texts, metadata_of(new).targets.texts
            frames = (sources[0], sources[-1]), (targets[0], targets[-1])
            counts: Counter[str] = Counter()
            for changes in chunked(changes_between(take_batches(old), take_batches(new), frames), SAMPLE_SIZE):
                counts.update(change.kind for change in changes)
                self._changes.append(changes)
        self.findings.extend(old.findings)
        self.findings.extend(new.findings)
        return counts


def write_changes(
    difference: Difference, only: str, destination: Destination, to: str | None, wikidata_property: str | None
) -> InputResult:
    if only not in ("added", "removed"):
        raise OptionError("--only takes added or removed")
    conversion = Conversion.of(to, destination, RdfOptions(), {"strict": difference._strict}, True, wikidata_property)
    if only == "removed" and conversion.syntax.family == "quickstatements":
        raise OptionError("QuickStatements are written only to add; give an outdated value a lower rank in Wikidata")
    protect_inputs(difference._sources, [destination])
    metadata = _without_counts(difference._metadata[only])
    links = (link for change in difference if change.kind == only for link in change.old + change.new)
    batches = (Batch.of(some, label_predicate(metadata.meta)) for some in chunked(links, SAMPLE_SIZE))
    result = InputResult(Findings(f"{only} links"))
    marked = with_statistics(without_duplicates(batches, ("", ""), Findings()), metadata)
    with result.catching(), stream_dump(metadata, marked, result.findings) as dump:
        conversion.write_dump(dump, destination, result)
    return result


def _without_counts(metadata: DumpMetadata) -> DumpMetadata:
    """Return the metadata for a part of a dump."""
    meta = Meta({name: value for name, value in metadata.meta.items() if name != "COUNT"})
    sources, targets = UriSpace(metadata.sources.texts), UriSpace(metadata.targets.texts)
    return DumpMetadata(meta, metadata.stem, metadata.url, is_generated=False, sources=sources, targets=targets)


def _changed_fields(old: Meta, new: Meta) -> dict[str, tuple[str | None, str | None]]:
    def counts(name: str) -> bool:
        # One dump may have as MESSAGE the label that the other has on each line.
        is_label = name == "MESSAGE" and not (name in old and name in new)
        return name not in _NOT_COMPARED and not is_label and not shapes_links(name, old.get(name) or new[name])

    names = filter(counts, dict.fromkeys([*old, *new]))
    return {name: (old.get(name), new.get(name)) for name in names if old.get(name) != new.get(name)}
