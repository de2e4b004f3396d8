"""The links in which two dumps differ, in bounded memory.

Each line gets a hash, whose upper half depends on the link alone and whose lower half on its texts too. Hashes that
only one dump has mark their upper bits in a sieve. The lines that fall into marked slots, which are few if the dumps
are alike, are sorted and compared as text. Two lines whose 64 bits are equal count as equal.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from typing import Any, Literal, NamedTuple

from ..model.chunks import chunked
from ..model.columns import Column
from ..model.links import Batch, Link, Uris, link_of
from .duplicates import Frame
from .hashes import HashCounter, differences, hashes_of
from .numpy_import import Numbers, numpy
from .sorting import SortedLines
from .spool import Spool

_SIEVE_BITS = 25
_LOWER_HALF = (1 << 32) - 1
_MIXER = 0x5851F42D4C957F2D
_SEPARATOR = "\x1f"
_OLD, _NEW = "0", "1"
_LINES_PER_STRING = 4096


class Change(NamedTuple):
    """A link that was added or removed, or whose texts have changed."""

    kind: Literal["added", "removed", "changed"]
    old: tuple[Link, ...]
    """The link in the old dump: once for each line that gives it other texts."""
    new: tuple[Link, ...]


PackedLines = tuple[str, ...]
"""The texts of one link's lines in one dump, many lines to a string."""


class PackedChange(NamedTuple):
    """A `Change` in a tenth of the memory, which counts when one link has a million labels."""

    kind: Literal["added", "removed", "changed"]
    link: tuple[str, str, str]
    old: PackedLines
    new: PackedLines

    def links(self, lines: PackedLines) -> Iterator[Link]:
        return (link_of(*self.link, *texts) for texts in _unpacked(lines))

    def unpacked(self) -> Change:
        return Change(self.kind, tuple(self.links(self.old)), tuple(self.links(self.new)))

    def characters(self) -> int:
        return sum(map(len, self.old + self.new))


def changes_between(old: Iterable[Batch], new: Iterable[Batch], frames: tuple[Frame, Frame]) -> Iterator[PackedChange]:
    """Yield the changes in the order of their sources. `frames` are the usual ones; wrong ones only cost time."""
    with Spool[Any]() as spool, Spool[Any]() as sorting:
        sides = {_OLD: _HashedDump(old, frames, spool), _NEW: _HashedDump(new, frames, spool)}
        sieve = numpy.zeros(1 << _SIEVE_BITS, bool)
        for hashes in chain.from_iterable(differences(sides[_OLD].hashes, sides[_NEW].hashes)):
            sieve[_slots(hashes)] = True
        suspects = SortedLines(sorting)
        for mark, side in sides.items():
            for lines in side.lines_in(sieve, mark):
                suspects.add(lines)
        del sieve
        rows = (line.split(_SEPARATOR, 4) for lines in suspects for line in lines)
        for (source, target, relation), same_link in groupby(rows, lambda row: row[:3]):
            if change := _change((source, relation, target), same_link):
                yield change


class _HashedDump:
    """A dump's batches in a spool, with the hash of each line."""

    def __init__(self, batches: Iterable[Batch], frames: tuple[Frame, Frame], spool: Spool[Any]) -> None:
        self._spool = spool
        self.hashes = HashCounter(spool)
        self._places: list[tuple[int, int]] = []
        for batch in batches:
            batch.lines, batch.text = (), ""
            hashes = _line_hashes(batch, frames)
            self.hashes.add(hashes)
            self._places.append((spool.append(_slots(hashes).astype(numpy.int32)), spool.append(batch)))

    def lines_in(self, sieve: Any, mark: str) -> Iterator[list[str]]:
        """Yield the lines whose slot is marked: the link, the mark of this dump, and the texts."""
        for slots_place, batch_place in self._places:
            if rows := numpy.flatnonzero(sieve[self._spool.at(slots_place)]).tolist():
                batch: Batch = self._spool.at(batch_place)
                links = batch.picked(rows).rows()
                yield [
                    _SEPARATOR.join([source, target, relation, mark, *texts])
                    for source, relation, target, *texts in links
                ]


def _line_hashes(batch: Batch, frames: tuple[Frame, Frame]) -> Numbers:
    sources, targets = _keys(batch.sources, frames[0]), _keys(batch.targets, frames[1])
    source_hashes = hashes_of(sources)
    relations = hash(batch.relations) if isinstance(batch.relations, str) else hashes_of(batch.relations)
    target_hashes = source_hashes if targets is sources else hashes_of(targets)
    link: Any = ((source_hashes * _MIXER + target_hashes) * _MIXER + relations) * _MIXER
    line = link
    for column in batch.texts():
        # The hash of an empty text is 0, so a missing column counts as an empty one.
        line = line * _MIXER + (hashes_of(column) if column else 0)
    hashes: Numbers = (link & ~_LOWER_HALF) | ((line ^ (line >> 32)) & _LOWER_HALF)
    return hashes


def _keys(uris: Uris, frame: Frame) -> Column:
    """Return keys that are equal if the URIs are, and only then. A blank marks a URI that lacks the frame."""
    if not any(frame):
        return uris.full()
    return uris.between(*frame) or [(Uris([uri]).between(*frame) or [" " + uri])[0] for uri in uris.full()]


def _slots(hashes: Numbers) -> Numbers:
    return (hashes >> (64 - _SIEVE_BITS)) + (1 << (_SIEVE_BITS - 1))


def _change(link: tuple[str, str, str], rows: Iterator[list[str]]) -> PackedChange | None:
    """Compare the lines of one link. A label and hits on one line are the same as each on a line of its own."""
    sides = {mark: _packed(row[4] for row in own) for mark, own in groupby(rows, lambda row: row[3])}
    old, new = sides.get(_OLD, ()), sides.get(_NEW, ())
    if old and new and numpy.array_equal(_hashes_of_texts(old), _hashes_of_texts(new)):
        return None
    return PackedChange("changed" if old and new else "added" if new else "removed", link, old, new)


def _packed(lines: Iterator[str]) -> PackedLines:
    return tuple(map("\n".join, chunked(lines, _LINES_PER_STRING)))


def _unpacked(lines: PackedLines) -> Iterator[list[str]]:
    return (line.split(_SEPARATOR) for text in lines for line in text.split("\n"))


def _hashes_of_texts(lines: PackedLines) -> Numbers:
    texts = (f"{kind}{text}" for own in _unpacked(lines) for kind, text in enumerate(own) if text)
    hashes: Numbers = numpy.unique(numpy.fromiter(map(hash, texts), numpy.int64))
    return hashes
