"""MARCXML, and PICA XML, which has the same elements."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import count, pairwise

from ...io.xml_parsing import Element, local_name
from .fields import FIELD_END, SUBFIELD_START, Field, FieldRecord, pica_format
from .marks import Marks
from .record import MalformedRecordError

_PARTS = ("leader", "controlfield", "datafield")
_FEW_FIELDS = 32
_PREFIX = re.compile(rb"</((?:\w+:)?)datafield>")
_UNUSUAL_ENTITY = re.compile(
    rb"&(?!(?:amp|lt|gt|quot|apos|#3[489]|#(?!1[0-2][0-9];)[1-9][0-9]{2,4}|#x0*+[^0-7;][^;]|#x0*+[^;]{3,4});)"
)
"""Finds one that is malformed, or that stands for a letter of ASCII and so might spell a mark."""


def without_unmarked_fields(chunk: bytes, marks: Marks) -> bytes:
    """Cut out the fields that can hold no mention, but for their line breaks. The parser takes far longer over them."""
    prefix = _PREFIX.search(chunk)
    if not prefix or _UNUSUAL_ENTITY.search(chunk):
        return chunk
    # A field with a mark is cut in two here, and so stays.
    cuts, plain_fields = [0, *marks.places_in(chunk), len(chunk)], _plain_fields(prefix[1])
    return b"".join([plain_fields.sub(_line_breaks, chunk[start:end]) for start, end in pairwise(cuts)])


@lru_cache(maxsize=8)
def _plain_fields(prefix: bytes) -> re.Pattern[bytes]:
    """Return an expression for fields that are plainly well-formed, except an authority record's 1XX and 682."""
    tag, indicators = rb' tag="(?!682)[02-9][0-9][0-9]"', rb' ind[12]="." ind[12]="."'
    attributes = rb"(?:%b%b|%b%b)" % (tag, indicators, indicators, tag)
    subfield = rb'<%bsubfield code=".">[^<]*+</%bsubfield>\s*+' % (prefix, prefix)
    field = rb"<%bdatafield%b>\s*+(?:%b)++</%bdatafield>\s*+" % (prefix, attributes, subfield, prefix)
    return re.compile(rb"%b(?:%b)*+" % (field, field))


def _line_breaks(fields: re.Match[bytes]) -> bytes:
    return b"\n" * fields[0].count(b"\n")


def has_fields(record: Element) -> bool:
    """Whether a `record` is MARC or PICA, and not that of an envelope."""
    return any(local_name(child) in _PARTS for child in record)


class MarcXmlRecord(FieldRecord):
    """A record as its element."""

    def __init__(self, record: Element) -> None:
        self._record = record
        leader = record[0] if local_name(record[0]) == "leader" else record.find("{*}leader")
        text = (leader.text or "").strip("\r\n") if leader is not None else ""
        # The length in a leader means nothing here, and some exports drop the blanks that stand for it.
        text = "00000" + text.lstrip() if text.lstrip()[:1].isalpha() else text.lstrip()
        self.set_leader(text)
        if leader is None and len(record[-1].get("tag", "")) == 4:
            self.format = pica_format(record.findtext("{*}datafield[@tag='002@']/{*}subfield") or "")

    def marked_fields(self, marks: Marks) -> list[Field]:
        # One search through all texts costs far less than asking each subfield for its code.
        subfields = list(self._record.iter("{*}subfield"))
        texts = FIELD_END.join([subfield.text or "" for subfield in subfields]) + FIELD_END
        datafields: dict[Element | None, None] = {}
        position = number = 0
        for start, _ in marks.spans_in(texts, FIELD_END):
            number += texts.count(FIELD_END, position, start)
            position = start
            datafields[subfields[number].getparent()] = None
        # Looking for each field's place takes long where there are thousands.
        place_of = self._record.index if len(datafields) < _FEW_FIELDS else dict(zip(self._record, count())).__getitem__
        return [self._field(datafield, place_of) for datafield in datafields if datafield is not None]

    def fields(self) -> Iterator[Field]:
        places = {child: place for place, child in enumerate(self._record)}
        return (self._field(child, places.__getitem__) for child in places if local_name(child) in _PARTS)

    def may_have(self, tag: str) -> bool:
        return any(child.get("tag") == tag for child in self._record)

    def _field(self, element: Element, place_of: Callable[[Element], int]) -> Field:
        tag = element.get("tag") or ("leader" if local_name(element) == "leader" else "")
        if not tag or element.getparent() is not self._record:
            raise MalformedRecordError("a field has no tag, or a subfield stands outside any field")
        subfields = [f"{SUBFIELD_START}{child.get('code') or ' '}{child.text or ''}" for child in element]
        return place_of(element), tag, "".join(subfields) or element.text or ""
