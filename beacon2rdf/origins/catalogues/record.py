"""A record of any format, which gives only the values that it is asked for."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable

from ..records.paths import Path
from .formats import Format
from .marks import Marks

RecordValue = tuple[Path, tuple[int, ...], str]
"""A path, the number of each of its nodes in the record's order, and a text.

A plain tuple, since there are millions.
"""


class MalformedRecordError(Exception):
    """A record cannot be read. Whoever counts the records adds the file and the number."""

    def __init__(self, cause: str, code: str = "bad-record") -> None:
        super().__init__(cause)
        self.code = code


class Record(ABC):
    """A record, which can be read until the next is asked for."""

    format: Format
    is_deleted = False

    @abstractmethod
    def mentions(self, marks: Marks) -> list[RecordValue]:
        """Return the identifiers of one authority."""

    @abstractmethod
    def numbers(self, marks: Marks, is_named: Callable[[Path], bool] | None) -> Iterable[RecordValue]:
        """Return the values that may be identifiers, in the fields that the user names or else in all.

        Those for which a neighbour names another authority are left out.
        """

    @abstractmethod
    def values(self, is_wanted: Callable[[Path], bool]) -> Iterable[RecordValue]:
        """Return the values at the paths that are wanted."""
