"""A dump: meta fields and a stream of links."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Self

from .chunks import BATCH_CHARACTERS, chunked_by_size
from .errors import OptionError
from .findings import Findings
from .links import Batch, Link
from .meta import Meta

SAMPLE_SIZE = 1000

_SAMPLE_CHARACTERS = 4 * BATCH_CHARACTERS

Stage = Callable[[Iterator[Batch]], Iterator[Batch]]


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
    has_normal_texts: bool = True
    """Whether labels and descriptions are normalised. Those that a program passes in may hold anything."""
    sources: UriSpace = field(default_factory=UriSpace)
    targets: UriSpace = field(default_factory=UriSpace)
    given: frozenset[str] = frozenset()
    """The fields that the user chose, which a writer may not improve on."""
    sample: list[Link] = field(default_factory=list)
    links: int = 0
    link_triples: int = 0
    text_triples: int = 0
    relations: set[str] = field(default_factory=set)
    notes: Callable[[], list[str]] = list
    """Returns the summary of an extraction: what served for each role, and what was left out."""

    def triples(self, labels: bool) -> int:
        return self.link_triples + (self.text_triples if labels else 0)


class Dump:
    """Meta fields, links that can be iterated once, and the findings so far."""

    def __init__(self, meta: Mapping[str, str] | None = None, links: Iterable[Link] = ()) -> None:
        self.meta = Meta(meta)
        self.findings = Findings()
        self._metadata = DumpMetadata(self.meta, has_normal_texts=False, given=frozenset(self.meta))
        self._batches: Iterator[Batch] | None = map(Batch.of, chunked_by_size(links, SAMPLE_SIZE, _size_of))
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
    dump = Dump()
    dump.meta, dump.findings, dump._metadata, dump._release = metadata.meta, findings, metadata, release
    dump._batches = chain(ahead, batches)
    return dump


def defer_distinct(dump: Dump, distinct: Stage) -> Dump:
    """Remove repeats only if the links are iterated. Whoever takes the batches sorts them, which does that anyway."""
    dump._distinct = distinct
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
    """Read the links to their end, and return their number."""
    return sum(map(len, take_batches(dump)))


def has_lost_half(old_links: int, new_links: int) -> bool:
    """Whether so many links are gone that a broken export is the likelier cause."""
    return old_links > 2 * new_links


def _size_of(link: Link) -> int:
    return len(link.source) + len(link.target) + len(link.label or "") + len(link.description or "")
