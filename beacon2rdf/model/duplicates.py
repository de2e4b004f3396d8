"""Exact duplicate removal in bounded memory.

Every triple of a link holds the link's target, so a link whose target is new repeats nothing. Targets are compared
first, which is cheap, and only links that share one are compared triple by triple.

The first links are checked in memory as they pass. Past a cap, the rest are put aside until the input ends, checked
partition by partition, and then passed on in their order. Both ways give the same result.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain, compress

from .findings import Findings
from .links import SAYS_DESCRIPTION, SAYS_HITS, SAYS_LABEL, SAYS_LINK, Batch, Uris
from .spill import RepeatFinder, Spool, find_repeats
from .vocabulary import DESCRIPTION

IN_MEMORY_LINKS = 200_000
IN_MEMORY_CHARACTERS = 16 << 20

_SAYS_ALL = 16  # The link as a whole: it is a duplicate.
_BITS = 5

Frame = tuple[str, str]


def without_duplicates(batches: Iterable[Batch], frame: Frame, findings: Findings) -> Iterator[Batch]:
    """Yield each batch without its duplicates, and with its repeated triples marked.

    `frame` is the text around most targets' identifiers; a wrong one only costs time.
    """
    stream, memory = iter(batches), _Memory(frame)
    for batch in stream:
        if memory.is_full():
            passed = memory.batches
            del memory
            yield from _check_on_disk(passed, chain([batch], stream), frame, findings)
            return
        yield _settle(batch, memory.check(batch), findings)


class _Memory:
    def __init__(self, frame: Frame) -> None:
        self.batches: list[Batch] = []
        self._frame = frame
        self._starts = [0]
        self._characters = 0
        self._first_with_target: dict[str, int] = {}
        self._compared: set[int] = set()
        self._said: set[str] = set()

    def is_full(self) -> bool:
        return self._starts[-1] >= IN_MEMORY_LINKS or self._characters >= IN_MEMORY_CHARACTERS

    def check(self, batch: Batch) -> dict[int, int]:
        start = self._starts[-1]
        self.batches.append(batch)
        self._starts.append(start + len(batch))
        self._characters += sum(
            sum(map(len, column)) for column in (batch.sources[0], batch.targets[0], *batch.texts())
        )
        targets, numbers = _target_keys(batch.targets, self._frame), range(start, start + len(batch))
        firsts, verdicts = dict(find_repeats(self._first_with_target, targets, numbers)), {}
        for number in numbers if _may_repeat_itself(batch) else firsts:
            first = firsts.get(number, number)
            if first != number and first not in self._compared:
                self._compare(first)
            self._compared.add(first)
            verdicts[number - start] = self._compare(number)
        return verdicts

    def _compare(self, number: int) -> int:
        index, verdict = bisect_right(self._starts, number) - 1, 0
        for bit, key in _statements(self.batches[index], number - self._starts[index]):
            if key in self._said:
                verdict |= bit
            else:
                self._said.add(key)
                self._characters += len(key) // 4
        return verdict


def _check_on_disk(passed: list[Batch], rest: Iterator[Batch], frame: Frame, findings: Findings) -> Iterator[Batch]:
    skipped, start = len(passed), 0
    with Spool[Batch]() as spool:
        everything = chain((passed.pop(0) for _ in range(skipped)), rest)
        verdicts = _compare_suspects(spool, _find_suspects(everything, spool, frame))
        for index, batch in enumerate(spool):
            own = verdicts[start : start + len(batch)]
            start += len(batch)
            if index >= skipped:
                yield _settle(batch, {row: own[row] for row in _marked_rows(own)}, findings)


def _find_suspects(batches: Iterable[Batch], spool: Spool[Batch], frame: Frame) -> bytearray:
    """Put the batches aside, and mark every link that shares its target with another."""
    suspects = bytearray()
    with RepeatFinder() as finder:
        for batch in batches:
            spool.append(batch)
            # Equal hashes are enough for a suspicion, and smaller than the targets.
            hashes = list(map(hash, _target_keys(batch.targets, frame)))
            finder.add(hashes, range(len(suspects), len(suspects) + len(batch)))
            suspects += bytes([_may_repeat_itself(batch)]) * len(batch)
        for number, first in finder.repeats():
            suspects[number] = suspects[first] = 1
    return suspects


def _compare_suspects(spool: Spool[Batch], suspects: bytearray) -> bytearray:
    verdicts, start = bytearray(len(suspects)), 0
    with RepeatFinder() as finder:
        for batch in spool if 1 in suspects else ():
            keys, numbers = [], []
            for row in _marked_rows(suspects[start : start + len(batch)]):
                for bit, key in _statements(batch, row):
                    keys.append(key)
                    numbers.append((start + row) << _BITS | bit)
            finder.add(keys, numbers)
            start += len(batch)
        for number, _ in finder.repeats():
            verdicts[number >> _BITS] |= number % (1 << _BITS)
    return verdicts


def _marked_rows(marks: bytearray) -> Iterable[int]:
    return compress(range(len(marks)), marks) if marks.count(0) < len(marks) else ()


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


def _settle(batch: Batch, verdicts: dict[int, int], findings: Findings) -> Batch:
    batch.repeats = {row: verdict for row, verdict in verdicts.items() if verdict}
    duplicates = sorted(row for row, verdict in verdicts.items() if verdict & _SAYS_ALL)
    for row in duplicates:
        batch.report(findings, row, "duplicate", f"the link from {batch.sources.at(row)} is already there; kept once")
    return batch.without(duplicates) if duplicates else batch
