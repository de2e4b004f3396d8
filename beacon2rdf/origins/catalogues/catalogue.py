"""The records of all catalogue files, pruned to their mentions and the values that the user names."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from ...bulk.spool import Spool
from ...model.errors import DumpError
from ...model.findings import Findings
from ..envelopes import Envelopes
from ..notes import DELETED
from ..records.paths import Path, dotted, may_be_called
from ..records.trees.forest import Forest
from ..request import Request
from .fields import HEADING, FieldRecord
from .formats import MARC, MARC_AUTHORITY, PICA, Format
from .marcxml import without_unmarked_fields
from .marks import Marks
from .mention_table import MentionTable
from .record import MalformedRecordError, Record, RecordValue
from .survey import Survey, believes_bare_values

MENTION = "(mention)"
"""The last step of a mention's path, which keeps it apart from the value that it was read from."""
BARE = "(bare)"
"""The step before that, for a value without a mark in a field that source= names."""

_OF_OTHER_KINDS = "record", "not selected by --records"
_VALUES_SAMPLED = 10_000
_RECORDS_SURVEYED = 10_000
_NODES_IN_A_RECORD = 1 << 32


class PrunedRecords:
    """The records of one format."""

    def __init__(self, format: Format, spool: Spool[Any], request: Request) -> None:
        self.format = format
        self.forest, self.table = Forest(spool), MentionTable(spool)
        """The mentions go into the forest if they are joined, and else into the table."""
        self.size = 0
        self.samples: dict[Path, str] = {}
        """A value of each name in the first records, to tell the user what there is."""
        self.columns = dict(request.columns) or ({"target": format.number, "label": HEADING} if format.number else {})
        names = [str(name) for role, name in self.columns.items() if role != "source"] + list(request.where)
        self.is_joined = bool(names or format.number)
        """Whether mentions meet other values of their record. If not, they are only counted."""
        # An element that source= names must be known even if it has no mention. A MARC tag is known by its form.
        if "source" in self.columns and format not in (MARC, PICA):
            names.append(str(self.columns["source"]))
        self._names = [part for name in names for part in name.split("+")]
        self._is_named = lru_cache(maxsize=1 << 16)(self._has_name)
        self._file, self._file_place = "", tuple[int, ...]()
        self._sampled = 0

    def add(self, record: Record, mentions: list[RecordValue], number: int, file: str) -> None:
        self.size += 1
        if self._sampled < _VALUES_SAMPLED:
            self._sample(record)
        if self.is_joined or self._names:
            self._add_tree(record, mentions if self.is_joined else [], number, file)
        if not self.is_joined:
            self.table.add(mentions, number, file)

    def withdraw(self, numbers: set[int]) -> None:
        self.size -= len(numbers)
        self.forest.withdraw(numbers)
        self.table.withdraw(numbers)

    def mention_counts(self) -> dict[Path, int]:
        """Return how many mentions each path has. These paths end with `MENTION`."""
        self.forest.flush()
        if self.is_joined:
            return {
                path: column.count
                for path, column in self.forest.leaves.items()
                if path[-1] == MENTION and column.count
            }
        return {(*path, MENTION): count for path, count in self.table.counts().items()}

    def _add_tree(self, record: Record, mentions: list[RecordValue], number: int, file: str) -> None:
        if file != self._file:
            self._file, self._file_place = file, self.forest.add_file(file)
        place = (*self._file_place, number)
        first_node = place[-1] * _NODES_IN_A_RECORD
        self.forest.add_branch((), place, 0)
        marked = [((*path, MENTION), (*nodes, 0), identifier) for path, nodes, identifier in mentions]
        for path, nodes, text in (*marked, *record.values(self._is_named)):
            self.forest.add_leaf(path, (*place, *[first_node + node for node in nodes]), text, 0)

    def _has_name(self, path: Path) -> bool:
        return any(may_be_called(dotted(path), name) for name in self._names)

    def _sample(self, record: Record) -> None:
        def is_new(path: Path) -> bool:
            self._sampled += 1
            return not self.samples.get(path)

        self.samples.update({path: text[:200] for path, _, text in record.values(is_new)})


class Catalogue:
    """All records that have been read."""

    def __init__(self, spool: Spool[Any], request: Request, pages: Envelopes) -> None:
        self.parts: dict[Format, PrunedRecords] = {}
        self.pages = pages
        self._spool, self._request = spool, request
        self._marks = Marks(request.sources) if request.sources else None
        self._has_mention = False
        self.survey = Survey(self._marks)
        """It samples the records only until the first mention."""
        named = str(request.columns.get("source", ""))
        self._bare_fields = named.split("+") if named and believes_bare_values(self._marks) else []
        self._is_bare_field = lru_cache(maxsize=1 << 16)(self._is_named_as_source)
        self.size = 0

    def add(self, records: Iterable[Record], findings: Findings) -> None:
        """Read the records of one file."""
        with numbering_errors(records, findings) as numbered:
            for record in numbered:
                self._add_record(record, findings.file)

    def pruned(self, chunk: bytes) -> bytes:
        """Return a piece of XML without the MARC fields that nobody will ask about."""
        needs_only_mentions = not (self._request.where or self._bare_fields) and set(self._request.columns) <= {
            "source"
        }
        has_only_marc = self.parts.keys() <= {MARC, MARC_AUTHORITY}
        if self._marks and self._has_mention and needs_only_mentions and has_only_marc:
            return without_unmarked_fields(chunk, self._marks)
        return chunk

    def _add_record(self, record: Record, file: str) -> None:
        request, format = self._request, record.format
        if record.is_deleted or (format.number and isinstance(record, FieldRecord) and record.withdrawal()):
            request.notes.left_out[DELETED] += 1
            return
        if request.records and request.records not in format.names:
            request.notes.left_out[_OF_OTHER_KINDS] += 1
            return
        self.size += 1
        mentions = record.mentions(self._marks) if self._marks else []
        bare = self._bare_values(record, self._marks) if self._marks and self._bare_fields else []
        if not self._has_mention:
            self._has_mention = bool(bare) or any(format.counts(path) for path, _, _ in mentions)
            if not self._has_mention and (self.size <= _RECORDS_SURVEYED or self.size % 100 == 0):
                self.survey.add(record)
        if format not in self.parts:
            self.parts[format] = PrunedRecords(format, self._spool, request)
        self.parts[format].add(record, mentions + bare if bare else mentions, self.size, file)
        if self.pages.is_in_page:
            self.pages.claim(self.parts[format], self.size)

    def _bare_values(self, record: Record, marks: Marks) -> list[RecordValue]:
        values = (
            (path, nodes, marks.read_bare(text)) for path, nodes, text in record.numbers(marks, self._is_bare_field)
        )
        return [((*path, BARE), (*nodes, 0), identifier) for path, nodes, identifier in values if identifier]

    def _is_named_as_source(self, path: Path) -> bool:
        return any(may_be_called(dotted(path), name) for name in self._bare_fields)


@contextmanager
def numbering_errors(records: Iterable[Record], findings: Findings) -> Iterator[Iterator[Record]]:
    """Pass a file's records on. If one turns out to be malformed, the error names the file and its number."""
    number = 1

    def counted() -> Iterator[Record]:
        nonlocal number
        for record in records:
            yield record
            number += 1

    try:
        yield counted()
    except MalformedRecordError as error:
        message = f"record {number:,} cannot be read: {error}; export or download the file again"
        raise findings.refusal(error.code, message) from None
    except DumpError as error:
        if error.code not in ("bad-xml", "cut-off", "too-large"):
            raise
        raise DumpError(f"at record {number:,}, {error.message}", error.code, error.file, error.line) from None
