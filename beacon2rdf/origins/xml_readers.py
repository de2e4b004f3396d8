"""The XML files among the inputs: TEI, or any XML whose records the user names."""

import os
from collections.abc import Iterator, Sequence
from typing import Any

from ..bulk.spool import Spool
from ..io.compression import peek
from ..io.xml_parsing import XML_ID, Element, local_name
from ..model.errors import DumpError
from ..model.findings import Findings
from ..model.text import listing, quoted
from .catalogues.editions import Edition
from .catalogues.formats import CMIF, TEI
from .envelopes import EMPTY_LIST, Envelopes
from .input_file import InputFile
from .notes import UNKNOWN_FILES
from .records.record_set import RecordSet
from .records.trees.forest import Forest
from .records.trees.record_finding import find_records
from .records.trees.tei import OWN_NAMES, TeiRegister, identifiers_of
from .records.trees.xml import NamedElements, RecordScanner, RecordTest, TreeWriter, XmlFile
from .request import Request
from .whole_documents import LARGEST_DOCUMENT, WholeDocuments


class XmlReaders:
    """What has been read so far of the XML files."""

    def __init__(self, spool: Spool[Any], request: Request, pages: Envelopes) -> None:
        self._request, self._pages = request, pages
        self._scanner = RecordScanner(request, pages)
        self._entries, self._elements = Forest(spool), Forest(spool)
        self._register = TeiRegister(self._entries, request, pages)
        self._writer = TreeWriter(self._elements, request, pages)
        self._documents = WholeDocuments(spool, request, pages)
        self._named_documents: set[str] = set()
        self._is_named = NamedElements(request.records)
        self._has_tei = False
        self._wants_documents = request.records in (*TEI.names, *CMIF.names)
        self._edition = Edition(spool, request, pages)

    def add(self, file: InputFile) -> None:
        if file.folder and os.path.realpath(file.content.name) in self._scanner.included:
            return
        xml = XmlFile(file.content.chunks, file.was_recoded, file.findings, file.folder)
        if file.is_tei and (self._wants_documents or self._request.records in (None, *OWN_NAMES)):
            self._add_tei(xml)
        elif self._request.records:
            for record in self._scanner.records(xml, self._is_named):
                self._writer.add_record(record)
        else:
            self._add_document(xml, file)

    def _add_document(self, xml: XmlFile, file: InputFile) -> None:
        start, chunks = peek(xml.chunks, LARGEST_DOCUMENT)
        may_be_record = bool(self._request.told_columns) and len(start) < LARGEST_DOCUMENT

        def is_record(element: Element, names: Sequence[str]) -> bool:
            self._is_named(element, names)
            return may_be_record and len(names) == 1

        for record in self._scanner.records(xml._replace(chunks=chunks), is_record):
            self._documents.add(local_name(record.element), record)
        if not may_be_record and file.is_in_folder:
            self._request.notes.left_out[UNKNOWN_FILES] += 1
        elif not may_be_record:
            raise self._where_are_the_records(file.findings)
        elif not file.is_in_folder:
            self._named_documents.add(file.findings.file)

    def _fitting_documents(self) -> Iterator[RecordSet]:
        """Yield the documents that --columns fits. Others are refused if they were named, and else counted."""
        for files, records in self._documents.by_kind():
            if records:
                yield records
            elif named := self._named_documents.intersection(files):
                raise self._where_are_the_records(self._request.findings.of(min(named)))
            else:
                self._request.notes.left_out[UNKNOWN_FILES] += len(files)

    @property
    def edition(self) -> Edition | None:
        """The TEI files, if they are to be read as documents: because the user says so, or for want of a register."""
        lacks_register = not (self._entries.files or self._register.lacks_ids or self._request.records)
        return self._edition if self._has_tei and (self._wants_documents or lacks_register) else None

    def may_have_records(self) -> bool:
        """Whether there is more than the stray XML that may lie in any folder."""
        is_meant = self._has_tei or self._request.records or self._named_documents
        return bool(is_meant) or any(records for _, records in self._documents.by_kind())

    def count_stray_documents(self) -> None:
        self._request.notes.left_out[UNKNOWN_FILES] += sum(len(files) for files, _ in self._documents.by_kind())

    def record_sets(self, may_be_empty: bool) -> list[RecordSet]:
        for forest in (self._entries, self._elements):
            forest.withdraw(self._pages.outdated_of(forest, self._request.notes))
        sets: list[RecordSet] = [*find_records(self._elements, self._request)] if self._elements.files else []
        sets += self._fitting_documents()
        is_needed = not (sets or may_be_empty)
        if self._entries.files or (self._has_tei and is_needed):
            sets.append(self._register.records())
        elif is_needed:
            raise self._where_are_the_records(self._request.findings)
        return sets

    def _add_tei(self, file: XmlFile) -> None:
        self._has_tei = True
        is_entry: RecordTest = self._register.is_entry
        may_be_a_document = self._wants_documents or not (self._entries.files or self._request.records)
        if may_be_a_document:
            kept = self._edition.keep(file)
            file, is_entry = kept.first_reading(), kept.observing(is_entry)
        for entry in self._scanner.records(file, is_entry):
            if self._wants_documents:
                identifiers = identifiers_of(entry.element, self._request)
                self._edition.add_entry(entry.element.get(XML_ID, ""), entry.file, identifiers)
            else:
                self._register.add(entry)

    def _where_are_the_records(self, findings: Findings) -> DumpError:
        counts, told = self._is_named.counts, self._request.records
        if left_out := told and told in counts and self._request.notes.left_out_as_text():
            return findings.refusal("no-usable-links", f"no record is left; left out: {left_out}")
        if self._pages.has_empty_list and told not in counts:
            return findings.refusal("no-usable-links", EMPTY_LIST)
        if told:
            message = f"--records names {quoted(told)}, but the elements are {listing(counts)}"
            return findings.refusal("no-usable-links", message)
        likeliest = self._is_named.likeliest_record
        cure = f"name the element of a record, as in --records {likeliest}. There are {listing(counts)}"
        cure += "" if self._request.columns else ". If each file is one record, --columns can name its values instead"
        return findings.refusal("unreadable", f"this is XML of no known kind; {cure}")
