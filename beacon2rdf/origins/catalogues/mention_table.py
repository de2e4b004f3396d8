"""The mentions of records that are only counted. They meet no other value, and so need no tree."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

from ...bulk.spool import Spool
from ...model.columns import column_to_text, text_to_column
from ..records.paths import Path
from ..rows import SEVERAL, Rows
from .record import RecordValue

_MENTIONS_AT_ONCE = 2048


class MentionTable:
    """Mentions in a spool, in the order of their records. No record is cut in two."""

    def __init__(self, spool: Spool[Any]) -> None:
        self._spool = spool
        self._places: list[int] = []
        self._path_numbers: defaultdict[Path, int] = defaultdict(count().__next__)
        self._counts: Counter[int] = Counter()
        self._file = ""
        self._waiting: list[RecordValue] = []
        self._records: list[int] = []

    def add(self, mentions: list[RecordValue], record: int, file: str) -> None:
        if file != self._file or len(self._waiting) >= _MENTIONS_AT_ONCE:
            self._put_aside()
            self._file = file
        self._waiting += mentions
        self._records += [record] * len(mentions)

    def withdraw(self, records: set[int]) -> None:
        """Take out the mentions of these records."""
        if not records:
            return
        self._put_aside()
        places, paths = self._places, list(self._path_numbers)
        self._places, self._counts = [], Counter()
        for file, path_numbers, identifiers, own in map(self._spool.at, places):
            self._file = file
            for number, identifier, record in zip(path_numbers, text_to_column(identifiers), own, strict=True):
                if record not in records:
                    self._waiting.append((paths[number], (), identifier))
                    self._records.append(record)
            self._put_aside()

    def counts(self) -> dict[Path, int]:
        """Return how many mentions each path has."""
        self._put_aside()
        return {path: self._counts[number] for path, number in self._path_numbers.items() if self._counts[number]}

    def rows(self, paths: Iterable[Path]) -> Iterator[Rows]:
        """Yield the mentions at these paths."""
        self._put_aside()
        wanted = {self._path_numbers[path] for path in paths}
        for file, path_numbers, identifiers, records in map(self._spool.at, self._places):
            rows = Rows(text_to_column(identifiers), None, file=file, records=records)
            if not wanted.issuperset(path_numbers):
                rows = rows.picked([row for row, number in enumerate(path_numbers) if number in wanted])
            if rows.sources:
                yield rows

    def _put_aside(self) -> None:
        if self._waiting:
            paths, _, identifiers = zip(*self._waiting, strict=True)
            path_numbers = list(map(self._path_numbers.__getitem__, paths))
            self._counts.update(path_numbers)
            text = column_to_text(identifiers).replace(SEVERAL, " ")
            self._places.append(self._spool.append((self._file, path_numbers, text, self._records)))
            self._waiting, self._records = [], []
