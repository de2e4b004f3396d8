"""Exact duplicate removal in bounded memory.

Every triple of a link holds the link's target, so a link whose target is new repeats nothing. Targets are compared
first, which is cheap, and only links that share one are compared triple by triple.

The first links are checked in memory as they pass. Past a cap, the rest are put aside until the input ends. Equal
hashes of their targets show the suspects, whose triples are then compared as text: in memory if they are few, else
partition by partition. The links are passed on in their order, and all ways give the same result.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, compress, count, groupby, islice, repeat
from operator import ne
from typing import Any, TypeVar

from ..model.columns import Column
from ..model.findings import Findings
from ..model.links import SAYS_DESCRIPTION, SAYS_HITS, SAYS_LABEL, SAYS_LINK, Batch, Uris
from ..model.mixed_targets import MixedTargets
from ..model.vocabulary import DESCRIPTION
from .column_table import Columns
from .partitions import grouped_by_key
from .spool import Spool

IN_MEMORY_LINKS = 100_000
IN_MEMORY_CHARACTERS = 16 << 20

_SAYS_ALL = 16  # The link as a whole: it is a duplicate.
_BITS = 5

T = TypeVar("T")
Suspects = Iterator[tuple[Batch, Sequence[int]]]
"""Each batch, with the rows that may repeat something or be repeated."""
Frame = tuple[str, str]
"""The text before and after the identifier in most targets."""
Repeats = dict[int, int]
"""The triples of each row that repeat earlier ones, as SAYS bits."""


def without_duplicates(
    batches: Iterable[Batch], frame: Frame, findings: Findings, mixed: MixedTargets | None = None
) -> Iterator[Batch]:
    """Yield each batch without its duplicates, and with its repeated triples marked. A wrong frame only costs time."""
    return (_drop_duplicates(batch, findings) for batch in with_repeats_marked(batches, frame, mixed))


def with_repeats_marked(batches: Iterable[Batch], frame: Frame, mixed: MixedTargets | None = None) -> Iterator[Batch]:
    mixed = mixed or MixedTargets()
    stream = iter(batches)
    first = next(stream, None)
    if first is None:
        return
    if not any(frame):
        frame = first.targets.before, first.targets.after
    search = _InMemorySearch(frame, mixed)
    for batch in chain([first], stream):
        if search.is_full():
            passed = search.batches
            del search  # Frees its tables for the long way.
            yield from _check_on_disk(passed, chain([batch], stream), frame, mixed)
            return
        batch.repeats = search.check(batch)
        yield batch


class _InMemorySearch:
    """The first links of a dump, checked as they pass."""

    def __init__(self, frame: Frame, mixed: MixedTargets) -> None:
        self.batches: list[Batch] = []
        self._frame = frame
        self._starts = [0]
        self._characters = 0
        self._first_with_target: dict[str, int] = {}
        self._compared: set[int] = set()
        self._said = _SeenStatements(mixed)

    def is_full(self) -> bool:
        return self._starts[-1] >= IN_MEMORY_LINKS or self._characters >= IN_MEMORY_CHARACTERS

    def check(self, batch: Batch) -> Repeats:
        start = self._starts[-1]
        self.batches.append(batch)
        self._starts.append(start + len(batch))
        self._characters += batch.characters()
        numbers = range(start, start + len(batch))
        earlier = dict(_find_repeats(self._first_with_target, _target_keys(batch.targets, self._frame), numbers))
        suspects = numbers if _may_repeat_itself(batch) else earlier
        if suspects is numbers:
            self._compared.update(numbers)
        # The first link with a target is looked at only once a second one turns up.
        firsts = sorted(set(earlier.values()) - self._compared)
        self._compared.update(firsts)
        for index, own in groupby(firsts, lambda number: bisect_right(self._starts, number) - 1):
            self._said.add(self.batches[index], [number - self._starts[index] for number in own])
        return self._said.add(batch, [number - start for number in suspects])


class _SeenStatements:
    """The triples and the whole links seen so far."""

    def __init__(self, mixed: MixedTargets) -> None:
        self._mixed = mixed
        self._keys: set[str] = set()

    def add(self, batch: Batch, rows: Sequence[int]) -> Repeats:
        """Note what some rows say, and return the bits of what had been said before."""
        repeats: Repeats = {}
        for row, bit, key in chain(_link_statements(batch, rows), _text_statements(batch, rows)):
            if key in self._keys:
                repeats[row] = repeats.get(row, 0) | bit
            else:
                self._keys.add(key)
        self._mixed.add(batch, rows, repeats)
        return repeats


def _check_on_disk(passed: list[Batch], rest: Iterator[Batch], frame: Frame, mixed: MixedTargets) -> Iterator[Batch]:
    """Yield the rest with their marks. The batches that have `passed` are compared with it, but not yielded again."""
    from .hashes import HashCounter, quick_hashes_of
    from .numpy_import import numpy

    passed_batches = len(passed)
    # The first links show how long the others are likely to be.
    typical_size = sum(map(Batch.characters, passed)) // max(sum(map(len, passed)), 1)
    with Spool[tuple[Batch, bytes]](in_memory_bytes=1) as spool, Spool[Any](in_memory_bytes=1) as runs:
        counter, always_suspect = HashCounter(runs), 0
        for batch in chain(_emptying(passed), rest):
            hashes = quick_hashes_of(_target_keys(batch.targets, frame))
            counter.add(hashes)
            spool.append((batch, hashes.tobytes()))
            if _may_repeat_itself(batch):
                always_suspect += len(batch)
        repeated = counter.repeated()

        def suspects() -> Suspects:
            for batch, hashes in spool:
                rows = repeated.rows(numpy.frombuffer(hashes, numpy.int64))
                yield batch, range(len(batch)) if _may_repeat_itself(batch) else rows

        most_suspects = always_suspect + 2 * repeated.repeats
        are_few = most_suspects <= IN_MEMORY_LINKS and most_suspects * typical_size <= IN_MEMORY_CHARACTERS
        compared = _compare_in_memory(suspects(), mixed) if are_few else _compare_on_disk(suspects, mixed)
        for batch, repeats in islice(compared, passed_batches, None):
            batch.repeats = repeats
            yield batch


def _emptying(batches: list[Batch]) -> Iterator[Batch]:
    """Yield the batches, and let go of each."""
    while batches:
        yield batches.pop(0)


def _compare_in_memory(suspects: Suspects, mixed: MixedTargets) -> Iterator[tuple[Batch, Repeats]]:
    said = _SeenStatements(mixed)
    return ((batch, said.add(batch, rows)) for batch, rows in suspects)


def _compare_on_disk(suspects: Callable[[], Suspects], mixed: MixedTargets) -> Iterator[tuple[Batch, Repeats]]:
    """Compare the suspects' statements partition by partition. The result takes one byte for each link."""
    from .hashes import HashCounter, hashes_of

    # Most links that share a target have other sources, and then only their texts can repeat.
    with Spool[Any]() as runs:
        counter = HashCounter(runs)
        for batch, rows in suspects():
            counter.add(hashes_of(_ends(batch, rows)))
        repeated_ends = counter.repeated()
    repeats = bytearray()

    def statements() -> Iterator[Columns]:
        """Yield each statement that is new in its batch, with a mark: its link's number and SAYS bit in one integer."""
        for batch, rows in suspects():
            start, marks = len(repeats), dict[str, str]()
            repeats.extend(bytes(len(batch)))
            link_rows = [rows[index] for index in repeated_ends.rows(hashes_of(_ends(batch, rows)))]
            for row, bit, key in chain(_link_statements(batch, link_rows), _text_statements(batch, rows)):
                if key in marks:
                    repeats[start + row] |= bit
                else:
                    marks[key] = str((start + row) << _BITS | bit)
            yield [list(marks), list(marks.values())]

    for partition in grouped_by_key(statements()):
        first_marks: dict[str, str] = {}
        for keys, marks in partition:
            for mark, _ in _find_repeats(first_marks, keys, marks):
                number, bit = divmod(int(mark), 1 << _BITS)
                repeats[number] |= bit
    start = 0
    for batch, rows in suspects():
        own = repeats[start : start + len(batch)]
        start += len(batch)
        marked = {row: own[row] for row in compress(count(), own)}
        mixed.add(batch, rows, marked)
        yield batch, marked


def _find_repeats(first_numbers: dict[str, T], keys: Column, numbers: Sequence[T]) -> Iterable[tuple[T, T]]:
    """Note each new key's number, and pair the number of each known key with the noted one."""
    known = len(first_numbers)
    firsts = list(map(first_numbers.setdefault, keys, numbers))
    if len(first_numbers) == known + len(keys):
        return ()
    return compress(zip(numbers, firsts, strict=True), map(ne, numbers, firsts))


def _target_keys(targets: Uris, frame: Frame) -> Column:
    """Return short keys that are equal for equal URIs, however their batches hold them."""
    if not any(frame):
        return targets.full()
    before, after = frame
    return targets.between(before, after) or [_without_frame(uri, before, after) for uri in targets.full()]


def _without_frame(uri: str, before: str, after: str) -> str:
    has_frame = uri.startswith(before) and uri[len(before) :].endswith(after)
    return uri[len(before) : len(uri) - len(after)] if has_frame else uri


def _may_repeat_itself(batch: Batch) -> bool:
    """Whether one link's label and description can be the same triple."""
    return batch.label_predicate == DESCRIPTION and bool(batch.labels and batch.descriptions)


def _ends(batch: Batch, rows: Sequence[int]) -> list[tuple[str, str]]:
    own = batch.picked(rows)
    return list(zip(own.sources.full(), own.targets.full(), strict=True))


def _link_statements(batch: Batch, rows: Sequence[int]) -> Iterator[tuple[int, int, str]]:
    """Yield a key for each link's triple and for the link as a whole, with its row and its SAYS bit."""
    for row, (source, relation, target, label, hits, description) in zip(rows, batch.picked(rows).rows(), strict=True):
        link = f"{source} {relation} {target}"
        yield row, SAYS_LINK, link
        yield row, _SAYS_ALL, f"{link}\n{batch.label_predicate} {label}\n{hits}\n{description}"


def _text_statements(batch: Batch, rows: Sequence[int]) -> Iterator[tuple[int, int, str]]:
    """Yield the same for each triple about a target."""
    own = batch.picked(rows if any(batch.texts()) else ())
    texts = (column or repeat("") for column in own.texts())
    for row, target, label, hits, description in zip(rows, own.targets.full(), *texts, strict=False):
        if label:
            yield row, SAYS_LABEL, f'{target} {batch.label_predicate} "{label}'
        if hits:
            yield row, SAYS_HITS, f"{target} {hits}"
        if description:
            yield row, SAYS_DESCRIPTION, f'{target} {DESCRIPTION} "{description}'


def _drop_duplicates(batch: Batch, findings: Findings) -> Batch:
    duplicates = sorted(row for row, repeated in batch.repeats.items() if repeated & _SAYS_ALL)
    for row in duplicates:
        batch.report(findings, row, "duplicate", f"the link from {batch.sources.at(row)} is already there; kept once")
    return batch.without(duplicates) if duplicates else batch
