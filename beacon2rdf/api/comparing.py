"""Comparing two dumps by their links."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, Self, Unpack

from ..bulk.comparing import Change, PackedChange, changes_between
from ..bulk.duplicates import without_duplicates
from ..bulk.spool import Spool
from ..bulk.statistics import with_statistics
from ..fields.values import label_predicate
from ..io.inputs import Source
from ..io.outputs import Destination
from ..io.write_options import WriteOptions
from ..model.chunks import chunked, chunked_by_size
from ..model.dump import SAMPLE_SIZE, Dump, DumpMetadata, FilesRead, UriSpace, metadata_of, stream_dump, take_batches
from ..model.errors import OptionError
from ..model.findings import Findings
from ..model.links import Batch
from ..model.meta import Meta, shapes_links
from ..model.options import ReadOptions, ReadSettings
from ..model.syntaxes import SyntaxName
from .reading import open_dump, settings_for
from .support.destinations import choose_syntax
from .support.results import InputResult, OnResult, Summary, summarize
from .support.sources import files_of, findings_of, listed
from .writing import Writing

# DATE and VERSION are what the oldest dumps have for TIMESTAMP and FORMAT.
_NOT_COMPARED = ("FORMAT", "VERSION", "TIMESTAMP", "DATE")


def diff(old: Source | Dump, new: Source | Dump, **options: Unpack[ReadOptions]) -> "Difference":
    """Compare two dumps by their links, whatever their order, patterns and syntax. Use the result in a `with` block."""
    with settings_for(listed([old, new]), options) as reading:
        return Difference(old, new, reading)


class Difference:
    """How two dumps differ. It is true if they do, and iterating gives each `Change` in the order of the sources."""

    def __init__(self, old: Source | Dump, new: Source | Dump, reading: ReadSettings) -> None:
        self._changes = Spool[list[PackedChange]]()
        self.findings = Findings(f"{findings_of(old).file} and {findings_of(new).file}")
        try:
            counts = self._compare(old, new, replace(reading, keep_duplicates=True))
        except BaseException:
            self.close()
            raise
        self.added, self.removed, self.changed = counts["added"], counts["removed"], counts["changed"]
        self.fields = _changed_fields(self._metadata["removed"].meta, self._metadata["added"].meta)
        """Each meta field that differs, with its old and its new value. A missing one is None."""

    def __bool__(self) -> bool:
        return bool(self.added or self.removed or self.changed or self.fields)

    def __iter__(self) -> Iterator[Change]:
        return map(PackedChange.unpacked, packed_changes(self))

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
        to: SyntaxName | None = None,
        property: str | None = None,
        _on_result: OnResult = None,
    ) -> Summary:
        """Write the added or the removed links in any syntax of `convert`, with the meta fields of their dump."""
        if only not in ("added", "removed"):
            raise OptionError("--only takes added or removed")
        writing = Writing(choose_syntax(to, destination, "ttl"), WriteOptions(property=property))
        if only == "removed" and writing.syntax.is_for_wikidata:
            raise OptionError(
                "QuickStatements are written only to add; give an outdated value a lower rank in Wikidata"
            )
        result = InputResult(Findings(f"{only} links"))
        with result.catching(), self._as_dump(only, result.findings) as dump:
            writing.write_one(dump, destination, result)
        return summarize([result], _on_result)

    def _compare(self, old_source: Source | Dump, new_source: Source | Dump, reading: ReadSettings) -> Counter[str]:
        with (
            open_dump(old_source, reading, findings_of(old_source)) as old,
            open_dump(new_source, reading, findings_of(new_source)) as new,
        ):
            self._metadata = {"removed": metadata_of(old), "added": metadata_of(new)}
            sources, targets = metadata_of(new).sources.texts, metadata_of(new).targets.texts
            frames = (sources[0], sources[-1]), (targets[0], targets[-1])
            counts: Counter[str] = Counter()
            changes = changes_between(take_batches(old), take_batches(new), frames)
            for some in chunked_by_size(changes, SAMPLE_SIZE, PackedChange.characters):
                counts.update(change.kind for change in some)
                self._changes.append(some)
        self._files_read = files_of([old, new])
        self.findings.extend(old.findings)
        self.findings.extend(new.findings)
        return counts

    def _as_dump(self, kind: str, findings: Findings) -> Dump:
        whole = self._metadata[kind]
        meta = Meta({name: value for name, value in whole.meta.items() if name != "COUNT"})
        sources, targets = UriSpace(whole.sources.texts), UriSpace(whole.targets.texts)
        metadata = DumpMetadata(meta, whole.stem, whole.url, is_generated=False, sources=sources, targets=targets)
        metadata.is_strict, metadata.files_read = whole.is_strict, self._files_read
        links = (link for change in packed_changes(self, kind) for link in change.links(change.old + change.new))
        batches = (Batch.of(some, label_predicate(meta)) for some in chunked(links, SAMPLE_SIZE))
        return stream_dump(
            metadata, with_statistics(without_duplicates(batches, ("", ""), Findings()), metadata), findings
        )


def packed_changes(difference: Difference, kind: str | None = None) -> Iterator[PackedChange]:
    return (change for changes in difference._changes for change in changes if kind in (None, change.kind))


def files_compared(difference: Difference) -> FilesRead:
    return difference._files_read


def _changed_fields(old: Meta, new: Meta) -> dict[str, tuple[str | None, str | None]]:
    def counts(name: str) -> bool:
        # One dump may have as MESSAGE the label that the other has on each line.
        is_label = name == "MESSAGE" and not (name in old and name in new)
        return name not in _NOT_COMPARED and not is_label and not shapes_links(name, old.get(name) or new[name])

    names = filter(counts, dict.fromkeys([*old, *new]))
    return {name: (old.get(name), new.get(name)) for name in names if old.get(name) != new.get(name)}
