"""Exact duplicate removal in bounded memory.

Every triple of a link holds the link's target, so a link whose target is new repeats nothing. Targets are compared
first, which is cheap, and only links that share one are compared triple by triple.

The first links are checked in memory as they pass. Past a cap, the rest are put aside until the input ends, checked
partition by partition, and then passed on in their order. Both ways give the same result.
"""

import sys
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain, compress, count, islice

from ..model.findings import Findings
from ..model.links import SAYS_DESCRIPTION, SAYS_HITS, SAYS_LABEL, SAYS_LINK, Batch, Uris
from ..model.vocabulary import DESCRIPTION
from .spill import KeyCounter, RepeatFinder, Spool, find_repeats

IN_MEMORY_LINKS = 100_000
IN_MEMORY_CHARACTERS = 16 << 20
MOST_SUSPECT_BYTES = 128 << 20
_BYTES_PER_ENTRY = 110
_STRETCH = 64

_SAYS_ALL = 16  # The link as a whole: it is a duplicate.
_BITS = 5

Frame = tuple[str, str]
Repeats = dict[int, int]
"""For a row, the bits of what it repeats."""


def without_duplicates(batches: Iterable[Batch], frame: Frame, findings: Findings) -> Iterator[Batch]:
    """Yield each batch without its duplicates, and with its repeated triples marked.

    `frame` is the text around most targets' identifiers; a wrong one only costs time.
    """
    stream, memory = iter(batches), _InMemorySearch(frame)
    for batch in stream:
        if memory.is_full():
            passed = memory.batches
            del memory
            yield from _check_on_disk(passed, chain([batch], stream), frame, findings)
            return
        yield _drop_duplicates(batch, memory.check(batch), findings)


class _InMemorySearch:
    """The first links of a dump, checked as they pass."""

    def __init__(self, frame: Frame) -> None:
        self.batches: list[Batch] = []
        self._frame = frame
        self._starts = [0]
        self._characters = 0
        self._first_with_target: dict[str, int] = {}
        self._compared: set[int] = set()
        self._said = _SeenStatements()

    def is_full(self) -> bool:
        return self._starts[-1] >= IN_MEMORY_LINKS or self._characters >= IN_MEMORY_CHARACTERS

    def check(self, batch: Batch) -> Repeats:
        start = self._starts[-1]
        self.batches.append(batch)
        self._starts.append(start + len(batch))
        self._characters += _characters(batch)
        targets, numbers = _target_keys(batch.targets, self._frame), range(start, start + len(batch))
        firsts, repeats = dict(find_repeats(self._first_with_target, targets, numbers)), {}
        for number in numbers if _may_repeat_itself(batch) else firsts:
            first = firsts.get(number, number)
            if first != number and first not in self._compared:
                self._compare(first)
            self._compared.add(first)
            repeats[number - start] = self._compare(number)
        return repeats

    def _compare(self, number: int) -> int:
        index = bisect_right(self._starts, number) - 1
        return self._said.add(self.batches[index], number - self._starts[index])


class _SeenStatements:
    """The triples and the whole links seen so far."""

    def __init__(self) -> None:
        self._keys: set[str] = set()

    def add(self, batch: Batch, row: int) -> int:
        repeated = 0
        for bit, key in _statements(batch, row):
            if key in self._keys:
                repeated |= bit
            else:
                self._keys.add(key)
        return repeated


class _Suspects:
    """The links that share their target with another. Making this puts all batches aside."""

    def __init__(self, batches: Iterable[Batch], spool: Spool[Batch], frame: Frame) -> None:
        self._frame = frame
        self._targets: set[str] | None = set()
        self.count = 0
        with KeyCounter() as counter:
            for batch in batches:
                spool.append(batch)
                counter.add(_target_keys(batch.targets, frame))
                self.count += len(batch) * _may_repeat_itself(batch)
            size = 0
            for target in counter.repeated():
                self.count += 1
                if target not in self._targets:
                    self._targets.add(target)
                    self.count += 1
                    size += len(target) + _BYTES_PER_ENTRY
                if size > MOST_SUSPECT_BYTES:
                    # Too many to remember, so all links are suspects.
                    self._targets, self.count = None, sys.maxsize
                    break

    def rows(self, batch: Batch) -> Iterable[int]:
        if self._targets is None or _may_repeat_itself(batch):
            return range(len(batch))
        if not self._targets:
            return ()
        # One call clears a whole stretch, and most stretches hold no suspect.
        keys, targets = _target_keys(batch.targets, self._frame), self._targets
        return [
            row
            for start in range(0, len(keys), _STRETCH)
            if not targets.isdisjoint(stretch := keys[start : start + _STRETCH])
            for row in compress(count(start), map(targets.__contains__, stretch))
        ]


def _check_on_disk(passed: list[Batch], rest: Iterator[Batch], frame: Frame, findings: Findings) -> Iterator[Batch]:
    skipped, links = len(passed), sum(map(len, passed))
    # The first links show how long the others are likely to be.
    typical_size = sum(map(_characters, passed)) // max(links, 1)
    with Spool[Batch]() as spool:
        suspects = _Suspects(chain((passed.pop(0) for _ in range(skipped)), rest), spool, frame)
        are_few = suspects.count <= IN_MEMORY_LINKS and suspects.count * typical_size <= IN_MEMORY_CHARACTERS
        compared = (_compare_in_memory if are_few else _compare_on_disk)(spool, suspects)
        for batch, repeats in islice(compared, skipped, None):
            yield _drop_duplicates(batch, repeats, findings)


def _compare_in_memory(spool: Spool[Batch], suspects: _Suspects) -> Iterator[tuple[Batch, Repeats]]:
    said = _SeenStatements()
    return ((batch, {row: said.add(batch, row) for row in suspects.rows(batch)}) for batch in spool)


def _compare_on_disk(spool: Spool[Batch], suspects: _Suspects) -> Iterator[tuple[Batch, Repeats]]:
    repeats = bytearray()
    with RepeatFinder() as finder:
        for batch in spool:
            keys, numbers = [], []
            for row in suspects.rows(batch):
                for bit, key in _statements(batch, row):
                    keys.append(key)
                    numbers.append((len(repeats) + row) << _BITS | bit)
            finder.add(keys, numbers)
            repeats += bytes(len(batch))
        for number, _ in finder.repeats():
            repeats[number >> _BITS] |= number % (1 << _BITS)
    start = 0
    for batch in spool:
        own = repeats[start : start + len(batch)]
        start += len(batch)
        yield batch, {row: own[row] for row in compress(count(), own)}


def _characters(batch: Batch) -> int:
    frames = batch.sources.before + batch.sources.after + batch.targets.before + batch.targets.after
    columns = batch.sources.values, batch.targets.values, *batch.texts()
    return len(frames) * len(batch) + sum(len("".join(column)) for column in columns)


def _target_keys(targets: Uris, frame: Frame) -> list[str]:
    """Short keys that are equal for equal URIs, however their batches hold them."""
    if (targets.before, targets.after) == frame:
        return targets.values
    before, after = frame
    start, least = len(before), len(before) + len(after)
    return [
        uri[start : len(uri) - len(after)]
        if len(uri) >= least and uri.startswith(before) and uri.endswith(after)
        else uri
        for uri in targets.full()
    ]


def _may_repeat_itself(batch: Batch) -> bool:
    """Whether one link's label and description can be the same triple."""
    return batch.label_predicate == DESCRIPTION and bool(batch.labels and batch.descriptions)


def _statements(batch: Batch, row: int) -> list[tuple[int, str]]:
    target = batch.targets.at(row)
    relation = batch.relations if isinstance(batch.relations, str) else batch.relations[row]
    link = f"{batch.sources.at(row)} {relation} {target}"
    label, hits, description = (column[row] if column else "" for column in batch.texts())
    said = [(SAYS_LINK, link), (_SAYS_ALL, f"{link}\n{batch.label_predicate} {label}\n{hits}\n{description}")]
    if label:
        said.append((SAYS_LABEL, f'{target} {batch.label_predicate} "{label}'))
    if hits:
        said.append((SAYS_HITS, f"{target} {hits}"))
    if description:
        said.append((SAYS_DESCRIPTION, f'{target} {DESCRIPTION} "{description}'))
    return said


def _drop_duplicates(batch: Batch, repeats: Repeats, findings: Findings) -> Batch:
    batch.repeats = {row: repeated for row, repeated in repeats.items() if repeated}
    duplicates = sorted(row for row, repeated in repeats.items() if repeated & _SAYS_ALL)
    for row in duplicates:
        batch.report(findings, row, "duplicate", f"the link from {batch.sources.at(row)} is already there; kept once")
    return batch.without(duplicates) if duplicates else batch
