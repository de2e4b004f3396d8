"""Handing each input file to the reader for its kind.

All RDF goes into one graph, all JSON into one forest, and so on; tables go together if they have the same header. Only
when the last file is in are the links picked out.
"""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..bulk.spool import Spool
from ..io.decoding import read_blocks
from ..io.file_kinds import has_beacon_header, looks_like
from ..io.inputs import identity_of
from ..model.errors import OptionError
from .contents import Contents
from .folders import why_unreadable
from .graphs.sssom import add_sssom, is_sssom
from .graphs.triples import TriplesByPredicate
from .graphs.triples_to_rows import empty_graph
from .input_file import InputFile
from .notes import UNKNOWN_FILES
from .records.record_set import RecordSet
from .records.tables.delimited import read_delimited
from .records.tables.frames import FRAME_NAME, DataFrame, frame_to_columns
from .records.tables.header import Cells, cells_to_columns
from .records.tables.query_results import read_results, result_syntax, solutions_to_columns
from .records.tables.table_records import Table, TableChunk
from .records.tables.workbooks import is_workbook, read_workbook
from .records.trees.forest import Forest
from .records.trees.json import read_json
from .records.trees.record_finding import find_records
from .request import Request
from .terms import BLANK

if TYPE_CHECKING:
    from .catalogue_readers import CatalogueReaders
    from .envelopes import Envelopes
    from .xml_readers import XmlReaders

_CATALOGUES_BESIDE = "catalogue file", "beside other data"


class FileReaders:
    """What has been read so far of the inputs of one extraction."""

    def __init__(self, request: Request, stack: ExitStack) -> None:
        self._request = request
        self._stack = stack
        self._spool: Spool[Any] = stack.enter_context(Spool())
        self._tables: dict[tuple[str, ...], Table] = {}
        self._json = Forest(self._spool)
        self._xml: XmlReaders | None = None
        self._graph: TriplesByPredicate | None = None
        self._files = 0
        self._has_catalogues = False

    @property
    def graph(self) -> TriplesByPredicate:
        self._graph = self._graph or empty_graph(self._request, self._stack)
        return self._graph

    @cached_property
    def _pages(self) -> "Envelopes":
        from .envelopes import Envelopes

        return Envelopes(self._spool)

    @cached_property
    def _catalogues(self) -> "CatalogueReaders":
        from .catalogue_readers import CatalogueReaders

        return CatalogueReaders(self._spool, self._request, self._pages)

    def add(self, file: InputFile) -> None:
        """Read the file as the first kind that it is recognised as."""
        self._files += 1
        request = self._request
        if request.graph:
            self._add_rdf(file)
        elif is_workbook(file.head):
            self._add_cells(read_workbook(file.content.chunks, request.sheet, file.findings), file)
        elif result_syntax(file.head):
            self._add_query_results(file)
        elif file.catalogue_syntax:
            self._has_catalogues = True
            self._catalogues.add(file)
        elif file.is_in_folder and (cause := why_unreadable(file)):
            raise file.findings.refusal("unreadable", f"{cause}; get it again, or take it out of the folder")
        elif file.is_tei or (file.is_xml and request.records):
            self._add_xml(file)
        elif file.rdf_syntax:
            self._add_rdf(file)
        elif file.is_json:
            read_json(file.content.chunks, self._json, request, file.findings)
        elif is_sssom(file.content.name, file.head) and not (request.columns or request.where):
            add_sssom(file.content, self.graph, request)
        elif not (file.is_xml or has_beacon_header(file.head) or looks_like(file.head)):
            blocks = read_blocks(file.content.chunks, file.findings, file.content.hints)
            self._add_cells(read_delimited(blocks, file.findings), file)
        else:
            self._add_unknown(file)

    def contents(self) -> Contents:
        edition = self._xml and self._xml.edition
        has_tables_or_trees = bool(self._graph or self._tables or self._json.files)
        has_register = has_tables_or_trees or bool(self._xml and not edition and self._xml.may_have_records())
        is_told = bool(self._request.records and not self._json.files and (edition or not self._xml))
        if (edition or self._has_catalogues) and (is_told or not has_register):
            catalogue = self._catalogues.read_all()
            if edition:
                edition.read_into(catalogue)
            self._pages.report()
            if self._xml:
                self._xml.count_stray_documents()
            return Contents(catalogue=catalogue)
        if self._xml or self._has_catalogues:
            self._pages.report()
        if self._has_catalogues:
            self._leave_out_catalogues()
        if self._request.records and not (self._json.files or self._xml):
            raise OptionError("--records is for JSON and XML files; leave it out")
        return Contents(self._graph, self._record_sets())

    def _leave_out_catalogues(self) -> None:
        """Count the catalogue files in a register's folder.

        Refuse one that was named, since hits and links do not mix.
        """
        for name in self._catalogues.named:
            message = "this is a catalogue, and the other inputs are a register; make a dump of each"
            raise self._request.findings.of(name).refusal("no-usable-links", message)
        self._request.notes.left_out[_CATALOGUES_BESIDE] += len(self._catalogues.waiting) + len(
            self._catalogues.pages_in_folder
        )

    def _record_sets(self) -> list[RecordSet]:
        sets: list[RecordSet] = [*self._tables.values()]
        if self._json.files:
            self._json.flush()
            sets += find_records(self._json, self._request, self._request.records)
        if self._xml:
            sets += self._xml.record_sets(may_be_empty=bool(sets or self._graph))
        return sets

    def add_frame(self, frame: DataFrame) -> None:
        self._add_table(frame_to_columns(frame), FRAME_NAME)

    def _add_rdf(self, file: InputFile) -> None:
        for groups in file.groups(f"{BLANK}{self._files}", self.graph.declare):
            self.graph.add_groups(groups)

    def _add_xml(self, file: InputFile) -> None:
        from .xml_readers import XmlReaders

        self._xml = self._xml or XmlReaders(self._spool, self._request, self._pages)
        self._xml.add(file)

    def _add_cells(self, cells: Iterator[Cells], file: InputFile) -> None:
        request = self._request
        is_verified = bool(request.sources and request.sources.authority)
        least_width = _last_column_told(request)
        chunks = cells_to_columns(cells, request.told_columns, file.findings, least_width, is_verified)
        self._add_table(chunks, file.content.name)

    def _add_query_results(self, file: InputFile) -> None:
        answer = read_results(file.content.chunks, result_syntax(file.head) or "json", file.content.name)
        if isinstance(answer, bool):
            raise file.findings.refusal("no-usable-links", "this is the answer to an ASK query; links need SELECT")
        self._tables.setdefault(tuple(answer.names), Table(self._spool))
        self._add_table(solutions_to_columns(answer, file.findings), file.content.name)

    def _add_table(self, chunks: Iterator[TableChunk], name: str) -> None:
        for chunk in chunks:
            self._tables.setdefault(tuple(chunk.columns), Table(self._spool)).add(chunk, name)

    def _add_unknown(self, file: InputFile) -> None:
        """Count a file of no known kind in a folder. Refuse one that was named, and one that is empty."""
        # Reading stray XML shows whether it is whole. A build file may declare entities, which our parser refuses.
        is_checked = file.is_in_folder and not has_beacon_header(file.head) and b"<!ENTITY" not in file.head
        if file.is_xml and (self._request.told_columns or is_checked):
            self._add_xml(file)
        elif file.is_in_folder and file.head.strip():
            self._request.notes.left_out[UNKNOWN_FILES] += 1
            if has_beacon_header(file.head):
                # Last night's dump may lie in the folder, and is there to be replaced.
                self._request.reading.files_read[identity_of(file.content.name)] -= 1
        elif has_beacon_header(file.head):
            raise file.findings.refusal("unreadable", "this is a dump already; 'convert --to beacon' rewrites one")
        elif file.is_xml:
            self._add_xml(file)
        else:
            message = f"this is no RDF, TEI, JSON or table, and no catalogue: it looks like {looks_like(file.head)}"
            raise file.findings.refusal("unreadable", message)


def _last_column_told(request: Request) -> int:
    """The highest number, from 1, by which --columns names a column."""
    numbers = [place + 1 for place in request.columns.values() if isinstance(place, int)]
    names = [name for name in request.columns.values() if isinstance(name, str)]
    numbers += [int(name) for name in names if name.isdecimal() and len(name) < 4]
    return max(numbers, default=0)
