"""The people, organisations, places, events and works of a TEI register, as records."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ...io.xml_parsing import Element, XmlParser, drop_previous
from ...model.findings import Findings
from ...model.text import listing, normalize, plural
from ...uris.authorities import claiming_authority
from ...uris.encoding import host
from ..identifiers import ABSOLUTE, mentions
from ..request import Request
from .field_names import authority_named
from .records import Record, Records, in_chunks

ROLES = {"source": "identifiers", "target": "xml:id", "label": "name"}

_XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
_OWN_NAMES = {
    "person": ("persName", "name"),
    "personGrp": ("persName", "orgName", "name"),
    "org": ("orgName", "name"),
    "place": ("placeName", "geogName", "name"),
    "event": ("eventName", "label", "head", "name"),
    "bibl": ("title", "name"),
}
_POINTERS = ("ref", "sameAs", "source", "corresp")
_PREFERRED = {"reg", "pref", "preferred", "main"}
_NOT_PART_OF_A_NAME = ("note", "idno")
_LONGEST_TEXT = 8 << 20


@dataclass
class _OpenRecord:
    """A record whose end tag has not come yet."""

    element: Element
    line: int
    fields: Record = field(default_factory=dict)
    has_preferred_name: bool = False


class TeiReader:
    """Reads the files of one register, and counts the authorities in them."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._authorities: dict[str, int] = {}

    def read(self, chunks: Iterator[bytes], is_utf8: bool, findings: Findings) -> Iterator[Records]:
        return in_chunks(self._records(chunks, is_utf8, findings))

    def require_patterns(self, records: int) -> None:
        request = self._request
        if not records:
            kinds = ", ".join(_OWN_NAMES)
            message = (
                f"the TEI has no record ({kinds}) with an xml:id, in a list such as listPerson or as a file's root"
            )
        elif not request.sources and not request.columns:
            found = f"identifiers under {listing(self._authorities)}" if self._authorities else "no identifiers"
            message = f"the {plural(records, 'record')} have {found}; choose an authority with --set PREFIX=…"
        elif not request.targets and not request.columns:
            message = "a record's xml:id needs the pattern of its page; give --set TARGET=https://…/{ID}"
        else:
            return
        raise request.findings.refusal("no-usable-links", message)

    def _records(self, chunks: Iterator[bytes], is_utf8: bool, findings: Findings) -> Iterator[tuple[int, Record]]:
        records: list[_OpenRecord] = []
        kept: Element | None = None  # The own name or idno that is being read, and so must stay whole.
        for line, event, element in XmlParser(("start", "end"), is_utf8, _LONGEST_TEXT, findings).events(chunks):
            if event == "start" and kept is None:
                owner = records[-1].element if records else None
                if (
                    owner is element.getparent()
                    and owner is not None
                    and _tag(element) in ("idno", *_OWN_NAMES[_tag(owner)])
                ):
                    kept = element
                elif self._is_record(element):
                    records.append(
                        _OpenRecord(
                            element, line, {"identifiers": [], "xml:id": [element.get(_XML_ID, "")], "name": []}
                        )
                    )
                    self._add_pointers(element, records[-1])
            elif event == "end" and (kept is None or kept is element):
                if kept is not None:
                    (self._add_idno if _tag(kept) == "idno" else self._add_name)(kept, records[-1])
                elif records and records[-1].element is element:
                    yield records[-1].line, records.pop().fields
                kept = None
                element.clear()
                drop_previous(element)

    def _is_record(self, element: Element) -> bool:
        tag, parent = _tag(element), element.getparent()
        if tag not in _OWN_NAMES or not (parent is None or _tag(parent).startswith("list") or _tag(parent) == tag):
            return False
        # A bibl without an id is a citation, and most registers have thousands.
        if not element.get(_XML_ID) and tag != "bibl":
            self._request.account.left_out["element", "without an xml:id"] += 1
        return bool(element.get(_XML_ID))

    def _add_pointers(self, element: Element, record: _OpenRecord) -> None:
        for pointer in " ".join(element.get(name, "") for name in _POINTERS).split():
            if ABSOLUTE.match(pointer) or claiming_authority(pointer):
                self._add_identifier(pointer, record)

    def _add_idno(self, element: Element, record: _OpenRecord) -> None:
        text, selector = _text(element), self._request.sources
        kinds = [kind for name in ("type", "subtype") if (kind := element.get(name))]
        for kind in kinds:
            record.fields.setdefault(f"idno.{kind}", []).append(text)
        if ABSOLUTE.match(text) or claiming_authority(text) or (selector and mentions(" ".join(kinds), selector.names)):
            self._add_identifier(text, record)
        elif text and (authority := authority_named(" ".join(kinds))):
            self._add_identifier(f"{authority.prefix}:{text.replace(' ', '')}", record)

    def _add_identifier(self, text: str, record: _OpenRecord) -> None:
        record.fields["identifiers"].append(text)
        authority = claiming_authority(text)
        name = authority.pattern.removesuffix("{ID}") if authority else host(text) or "other"
        if name in self._authorities or len(self._authorities) < 1000:
            self._authorities[name] = self._authorities.get(name, 0) + 1

    def _add_name(self, element: Element, record: _OpenRecord) -> None:
        self._add_pointers(element, record)
        is_preferred = not _PREFERRED.isdisjoint(f"{element.get('type')} {element.get('subtype')}".lower().split())
        if (name := _name(element)) and not record.has_preferred_name and (is_preferred or not record.fields["name"]):
            record.fields["name"], record.has_preferred_name = [name], is_preferred


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def _name(element: Element) -> str:
    if (regular := element.find("{*}reg")) is not None:
        return _text(regular)
    surname, forename, link = (_parts(element, tag) for tag in ("surname", "forename", "nameLink"))
    return f"{surname}, {forename} {link}".strip() if surname and forename else _text(element)


def _parts(name: Element, tag: str) -> str:
    """A second surname of another type, such as a birth name, is a variant."""
    parts = [part for part in name.iterfind("{*}" + tag) if _text(part)]
    usual = None if any(part.get("type") is None for part in parts) or not parts else parts[0].get("type")
    return " ".join(_text(part) for part in parts if part.get("type") in (usual, "first", "middle"))


def _text(element: Element) -> str:
    # Parts with nothing between them are separate words; inside running text they are not.
    gap = "" if (element.text or "").strip() else " "
    pieces = [element.text or ""]
    for child in element:
        pieces += ["" if _tag(child) in _NOT_PART_OF_A_NAME else _text(child), child.tail or gap]
    return normalize("".join(pieces), nfkc=False)
