"""The records in catalogue XML, with or without an envelope.

The parser builds the elements itself, and tells only of the few whose names matter. That is several times faster than
hearing of each.
"""

from collections.abc import Iterable, Iterator

from ...io.file_kinds import ENVELOPE_ROOTS
from ...io.xml_parsing import Element, XmlParser, drop_previous, local_name
from ...model.findings import Findings
from .. import envelopes
from ..envelopes import Envelopes
from ..notes import Notes
from ..records.trees.audience import keep_public
from ..records.trees.xinclude import INCLUDE_TAGS
from ..records.trees.xml import LONGEST_TEXT, empty_record
from .elements import ElementRecord
from .formats import EAD, MEI, MEI_NAMESPACE, XML_FORMATS
from .marcxml import MarcXmlRecord, has_fields
from .record import Record

_FORMATS = {name: format for format in XML_FORMATS for name in format.names}
_LONG_LISTS_OF_METS = ("file", "div", "smLink", "techMD")
"""These are heard of only to be dropped."""
_ELEMENTS = (*_FORMATS, *ENVELOPE_ROOTS, *envelopes.ELEMENTS, *_LONG_LISTS_OF_METS, "recordData", "work")
_TAGS = [*("{*}" + name for name in _ELEMENTS), *INCLUDE_TAGS]


def read_xml_records(
    chunks: Iterable[bytes], is_utf8: bool, pages: Envelopes, notes: Notes, findings: Findings
) -> Iterator[Record]:
    """Yield the records of a document. One inside another comes first, and is no part of the outer one."""
    open_records: list[Element] = []
    finished: Element | None = None
    for _, event, element in XmlParser(("start", "end"), is_utf8, LONGEST_TEXT, findings, _TAGS).events(chunks):
        name = local_name(element)
        if event == "start":
            if name in ENVELOPE_ROOTS:
                pages.start_page(name)
            elif _starts_record(element, name, open_records):
                open_records.append(element)
        elif open_records and element is open_records[-1]:
            format = _FORMATS.get(name, MEI)
            if format is not EAD or keep_public(element, notes):
                yield _in_envelope(ElementRecord(element, format), element, pages)
            empty_record(open_records.pop(), finished)
            finished = element
        elif element.tag in INCLUDE_TAGS:
            message = "xi:include is followed only in TEI; resolve it with xmllint --xinclude"
            raise findings.refusal("bad-xml", message, element.sourceline)  # type: ignore[arg-type]
        elif not open_records:
            yield from _outside_records(element, name, pages, notes, findings)
            _drop(element)


def _starts_record(element: Element, name: str, open_records: list[Element]) -> bool:
    """Whether an element is a record. Only EAD's units nest, and a `c` outside them is something else."""
    if _FORMATS.get(name) is EAD and name != "archdesc":
        return bool(open_records) and local_name(open_records[0]) == "archdesc"
    return not open_records and (name in _FORMATS or element.tag == f"{{{MEI_NAMESPACE}}}work")


def _outside_records(
    element: Element, name: str, pages: Envelopes, notes: Notes, findings: Findings
) -> Iterator[Record]:
    """Read an element that has ended: a MARC record, which is known only by its content, or a part of an envelope."""
    if name == "record" and has_fields(element):
        yield _in_envelope(MarcXmlRecord(element), element, pages)
    elif name == "recordData":
        # SRU may pack a record as a string.
        if (packed := (element.text or "").strip()).startswith("<"):
            yield from read_xml_records([packed.encode()], True, pages, notes, findings)
    elif pages.is_in_page:
        pages.read(element, findings)


def _in_envelope(record: Record, element: Element, pages: Envelopes) -> Record:
    pages.identify(element)
    if pages.is_record_deleted:
        record.is_deleted = True
    return record


def _drop(element: Element) -> None:
    """Empty an element that has been read, and remove all that stands before it."""
    element.clear()
    for node in (element, *element.iterancestors()):
        drop_previous(node)
