"""XML of no known kind without --records: each file is one record, if --columns fits its root."""

from collections.abc import Iterator
from typing import Any

from ..bulk.spool import Spool
from .envelopes import Envelopes
from .records.paths import shallowest
from .records.trees.forest import Forest, node_at
from .records.trees.tree_records import TreeRecords
from .records.trees.xml import TreeWriter, XmlRecord
from .request import Request

LARGEST_DOCUMENT = 4 << 20


class WholeDocuments:
    """The documents, by the name of their root."""

    def __init__(self, spool: Spool[Any], request: Request, pages: Envelopes) -> None:
        self._spool, self._request, self._pages = spool, request, pages
        self._kinds: dict[str, tuple[Forest, TreeWriter]] = {}

    def add(self, root: str, record: XmlRecord) -> None:
        if root not in self._kinds:
            forest = Forest(self._spool)
            self._kinds[root] = forest, TreeWriter(forest, self._request, self._pages)
        self._kinds[root][1].add_record(record)

    def by_kind(self) -> Iterator[tuple[list[str], TreeRecords | None]]:
        """Yield the files of each kind, and their records if the columns fit."""
        for forest, _ in self._kinds.values():
            forest.flush()
            records = TreeRecords(forest)
            yield forest.files, records if self._fits(records, forest) else None

    def _fits(self, records: TreeRecords, forest: Forest) -> bool:
        """Whether the source and the target are there, and no file has two targets, as a list of records would."""
        source, target = (str(self._request.columns.get(role, "")).split("+")[0] for role in ("source", "target"))
        if not records.fields_called(source) or not target:
            return bool(records.fields_called(source))
        columns = [forest.leaves[records.path_of(field)] for field in shallowest(records.fields_called(target))]
        documents = [node_at(place, 0) for column in columns for place, _, _ in forest.read(column)]
        return 0 < len(documents) == len(set(documents))
