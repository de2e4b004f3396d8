"""A dump: meta fields and a stream of links."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple, Self

from .chunks import BATCH_CHARACTERS
from .errors import OptionError
from .findings import Findings
from .given_links import given_links
from .links import Batch, Link
from .meta import Meta
from .mixed_targets import MixedTargets
from .text import plural

SAMPLE_SIZE = 1000

_SAMPLE_CHARACTERS = 4 * BATCH_CHARACTERS

Stage = Callable[[Iterator[Batch]], Iterator[Batch]]
FileIdentity = tuple[int, int]
"""A device and an inode, which tell a file from all others by whatever path or link it is reached."""
FilesRead = Counter[FileIdentity | None]
"""How often each file has been opened. None stands for all that is no regular file."""


@dataclass
class UriSpace:
    """Where the URIs at one end of the links live."""

    texts: tuple[str, ...] = ("", "")
    """The pattern's text around the identifier."""
    strays: set[str] = field(default_factory=set)
    """The origins of the URIs seen so far that do not fit; "" stands for too many to list."""


@dataclass
class DumpMetadata:
    """All that is known of a dump besides its links. The numbers grow as the links pass."""

    meta: Meta
    stem: str = ""
    """The file's name without folder or extensions."""
    url: str | None = None
    is_xml: bool = False
    is_generated: bool = True
    """Whether to write today's date if TIMESTAMP is missing. Not for a dump that was read, which would look fresh."""
    generated_at: str = ""
    """The TIMESTAMP, once the dump has been given the present time as one."""
    is_checked: bool = True
    """Whether the URIs are valid and the texts normalised. Those that a program passes in may hold anything."""
    is_strict: bool = False
    reports_duplicates: bool = True
    files_read: FilesRead = field(default_factory=Counter)
    """The files that the dump is made of, which no output may replace."""
    own_file: FileIdentity | None = None
    """The one among them that may be repaired in place."""
    sources: UriSpace = field(default_factory=UriSpace)
    targets: UriSpace = field(default_factory=UriSpace)
    given: frozenset[str] = frozenset()
    """The fields that the user chose, which a writer may not improve on."""
    sample: list[Link] = field(default_factory=list)
    links: int = 0
    link_triples: int = 0
    text_triples: int = 0
    annotation_triples: int = 0
    """What the texts come to under --annotate links."""
    mixed_targets: MixedTargets = field(default_factory=MixedTargets)
    hosts: tuple[str, str] | None = None
    """Those of most sources and targets, where the sample is no longer there to tell."""
    relations: set[str] = field(default_factory=set)
    notes: Callable[[], list[str]] = list
    """Returns the summary of an extraction: what served for each role, and what was left out."""

    def without_counts(self) -> Self:
        """Return a copy for links that have yet to pass."""
        sources, targets = UriSpace(self.sources.texts), UriSpace(self.targets.texts)
        fresh = replace(
            self, sources=sources, targets=targets, sample=[], relations=set(), mixed_targets=MixedTargets()
        )
        return replace(fresh, links=0, link_triples=0, text_triples=0, annotation_triples=0)

    def triples(self, labels: bool, annotate: str | None) -> int:
        texts = self.annotation_triples if annotate == "links" else self.text_triples
        return self.link_triples + (texts if labels else 0)


class Dump:
    """Meta fields, links that can be iterated once, and the findings so far."""

    def __init__(self, meta: Mapping[str, str] | None = None, links: Iterable[Link] = ()) -> None:
        self.meta = Meta(meta)
        self.findings = Findings()
        self._metadata = DumpMetadata(self.meta, is_checked=False, given=frozenset(self.meta))
        self._batches: Iterator[Batch] | None = map(Batch.of, given_links(links))
        self._release: Callable[[], object] = lambda: None
        self._distinct: Stage = iter

    def __iter__(self) -> Iterator[Link]:
        return chain.from_iterable(self._distinct(take_batches(self)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._batches = None
        self._release()


class SavedDump(NamedTuple):
    """A dump that has been read to its end. Its batches wait in a file, where any process can read them again."""

    metadata: DumpMetadata
    findings: Findings
    path: Path
    batches: int


# The package's own access to a dump goes through functions, so that the public class offers no more than it promises.


def stream_dump(
    metadata: DumpMetadata, batches: Iterator[Batch], findings: Findings, release: Callable[[], object] = lambda: None
) -> Dump:
    """Make a dump of batches, and read ahead to fill the metadata's sample."""
    ahead: list[Batch] = []
    room = _SAMPLE_CHARACTERS
    while len(metadata.sample) < SAMPLE_SIZE and room > 0 and (batch := next(batches, None)) is not None:
        ahead.append(batch)
        room -= batch.characters()
        metadata.sample += batch.first(SAMPLE_SIZE - len(metadata.sample))
    dump = dump_of(metadata, chain(ahead, batches), findings)
    dump._release = release
    return dump


def dump_of(metadata: DumpMetadata, batches: Iterator[Batch], findings: Findings) -> Dump:
    """Make a dump whose metadata has its sample already."""
    dump = Dump()
    dump.meta, dump.findings, dump._metadata, dump._batches = metadata.meta, findings, metadata, batches
    return dump


def defer_distinct(dump: Dump, distinct: Stage) -> Dump:
    """Remove repeats only if the links are iterated. Whoever takes the batches sorts them, which does that anyway."""
    dump._distinct, dump._metadata.reports_duplicates = distinct, False
    return dump


def metadata_of(dump: Dump) -> DumpMetadata:
    return dump._metadata


def take_batches(dump: Dump) -> Iterator[Batch]:
    """Return the dump's batches, without empty ones. They can be taken once."""
    batches, dump._batches = dump._batches, None
    if batches is None:
        raise OptionError("a dump's links can be read once, before it is closed; keep them with list(dump)")

    def filled() -> Iterator[Batch]:
        for batch in batches:
            if len(batch):
                yield batch
        dump._release()

    return filled()


def count_links(dump: Dump) -> int:
    """Read the links to their end, close the dump, and return their number."""
    with dump:
        return sum(map(len, take_batches(dump)))


def has_lost_half(old_links: int, new_links: int) -> bool:
    """Whether so many links are gone that a broken export is the likelier cause."""
    return old_links > 2 * new_links


def require_strictness(strict: bool, findings: Findings) -> None:
    counts = findings.without_advice().counts
    if strict and counts:
        codes = ", ".join(sorted(counts))
        raise findings.refusal(None, f"{plural(counts.total(), 'finding')} ({codes}), and --strict allows none")
