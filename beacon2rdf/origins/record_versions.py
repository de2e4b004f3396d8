"""Which records of saved answers have been replaced or deleted by a later version."""

from array import array
from collections import defaultdict
from typing import Any

from ..bulk.column_table import ColumnTable
from ..bulk.partitions import grouped_by_key
from ..bulk.spool import Spool

_ROWS_AT_ONCE = 4096


class RecordVersions:
    """The versions of all records. Each has a serial number, in the order of reading."""

    def __init__(self, spool: Spool[Any]) -> None:
        self._table = ColumnTable(spool)
        self._waiting: list[tuple[str, str, str]] = []
        self._claims: defaultdict[object, array[int]] = defaultdict(lambda: array("Q"))
        self._outdated: set[int] | None = None

    def add(self, identifier: str, date: str, serial: int) -> None:
        self._waiting.append((identifier, date, str(serial)))
        if len(self._waiting) >= _ROWS_AT_ONCE:
            self._put_aside()

    def claim(self, owner: object, serial: int, number: int) -> None:
        """Note that the owner has a record of this number from that version."""
        self._claims[owner].extend((serial, number))

    def outdated_of(self, owner: object) -> set[int]:
        """Return the owner's numbers of the records that no longer count."""
        claims, outdated = self._claims[owner], self._outdated_serials()
        return {number for serial, number in zip(claims[::2], claims[1::2], strict=True) if serial in outdated}

    def distinct(self) -> int:
        outdated = self._outdated_serials()
        return self._table.rows - len(outdated)

    def _outdated_serials(self) -> set[int]:
        """Of two versions with one date, the one that was read later counts."""
        if self._outdated is None:
            self._put_aside()
            self._outdated = set()
            for partition in grouped_by_key(self._table):
                latest: dict[str, tuple[str, int]] = {}
                for identifier, date, serial in (row for columns in partition for row in zip(*columns, strict=True)):
                    version = date, int(serial)
                    if (known := latest.setdefault(identifier, version)) != version:
                        self._outdated.add(min(known, version)[1])
                        latest[identifier] = max(known, version)
        return self._outdated

    def _put_aside(self) -> None:
        if self._waiting:
            self._table.append(*map(list, zip(*self._waiting, strict=True)))
            self._waiting = []
