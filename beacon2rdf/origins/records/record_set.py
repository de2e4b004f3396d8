"""What tables and trees have in common: named fields with sample values, which can be read once they have roles."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import filterfalse, islice
from typing import NamedTuple

from ...model.columns import Column
from ...model.text import normalize, printable
from ..identifiers import PLACEHOLDERS
from ..request import Request

RECORDS_PER_CHUNK = 2048
_VALUES_SAMPLED = 200
_FIELDS_SHOWN = 30


class NamedFields(NamedTuple):
    """One name in --columns or --where, and the fields that it stands for."""

    name: str
    fields: Sequence[str]

    @classmethod
    def of(cls, field: str) -> "NamedFields":
        return cls(field, [field])


Roles = dict[str, list[NamedFields]]
"""For each role its columns: several where the user joined them with +."""


class Condition(NamedTuple):
    """What --where asks of one name."""

    fields: Sequence[str]
    accepted: frozenset[str]

    def is_met_by(self, values: Sequence[str]) -> bool:
        """Whether one of the values is accepted. Having none counts as having an empty one."""
        return not self.accepted.isdisjoint(map(normalize, values or [""]))


class RoleCells(NamedTuple):
    """Some rows, with the cells of each role's columns."""

    columns: Mapping[str, Sequence[Column]]
    lines: Sequence[int]
    file: str
    has_lists: bool = False
    """Whether a cell may hold several values, joined by `SEVERAL`."""
    records: Sequence[int] = ()
    """The number of each row's record, where a record may give several rows."""


class RecordSet(ABC):
    """Records of one kind. They wait on disk, since a field may be empty for the first million of them."""

    samples: dict[str, list[str]]
    """Some values of each of the records' own fields."""
    size: int
    first_file: str
    has_names: bool = True
    """False for a table without a header, whose fields are called 1, 2, 3."""
    default_roles: Mapping[str, str] | None = None
    """The field for each role, where the format says so."""

    @abstractmethod
    def fields_called(self, name: str) -> list[str]:
        """The fields that a name in --columns or --where stands for."""

    @abstractmethod
    def neighbours(self, field: str) -> list[str]:
        """The fields beside this one that may name the authority of its values."""

    @abstractmethod
    def values(self, field: str) -> Iterator[Column]:
        """All values of a field, some at a time."""

    @abstractmethod
    def read(self, roles: Roles, conditions: Sequence[Condition], request: Request) -> Iterator[RoleCells]:
        """The cells that belong together, of the records that meet the conditions."""

    def all_samples(self) -> Mapping[str, list[str]]:
        """Some values of every field that can be named, which may be more than the records' own."""
        return self.samples

    def has_lists(self, field: str) -> bool:
        """Whether a record may have several values in the field, and so none of them is its own."""
        return False

    def with_nearest_texts(self, roles: Roles) -> Roles:
        """Add to roles that were found the labels, hits and descriptions of other levels, if there are levels."""
        return roles

    def describe_fields(self) -> str:
        """The fields with a value each, for messages."""
        samples = self.all_samples()
        shown = [
            f"{name} ({printable(values[0], 50) if values else 'empty'})"
            for name, values in islice(samples.items(), _FIELDS_SHOWN)
        ]
        more = len(samples) - len(shown)
        return ", ".join(shown) + (f" and {more:,} more" if more else "")


def extend_sample(sample: list[str], values: Iterable[str]) -> None:
    """Fill the sample up with values that are neither empty nor placeholders."""
    filled = filterfalse(PLACEHOLDERS.__contains__, map(str.strip, filter(None, values)))
    sample += islice(filled, _VALUES_SAMPLED - len(sample))
