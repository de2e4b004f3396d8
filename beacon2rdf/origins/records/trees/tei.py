"""The people, organisations, places, events and works of a TEI register."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from ....io.xml_parsing import XML_ID, Element, local_name
from ....model.text import listing, normalize, plural
from ....uris.authorities import authority_spelt_in
from ....uris.encoding import host
from ...envelopes import Envelopes
from ...identifiers import ABSOLUTE
from ...request import Request
from ..neighbours import names_an_authority, with_authority
from .forest import Forest
from .tree_records import TreeRecords
from .xml import TreeWriter, XmlRecord, children

OWN_NAMES = {
    "person": ("persName", "name"),
    "personGrp": ("persName", "orgName", "name"),
    "org": ("orgName", "name"),
    "place": ("placeName", "geogName", "name"),
    "event": ("eventName", "label", "head", "name"),
    "bibl": ("title", "name"),
}
"""For each kind of entry, the elements that name it."""

_PREFERRED = {"reg", "pref", "preferred", "main"}
_NOT_PART_OF_A_NAME = ("note", "idno", "del")


class TeiRegister:
    """The entries of all TEI files. Each has the fields `identifiers`, `xml:id` and `name` besides its elements."""

    def __init__(self, forest: Forest, request: Request, pages: Envelopes) -> None:
        self._forest = forest
        self._request = request
        self._writer = TreeWriter(forest, request, pages, text_of)
        self._without_id = 0
        self.lacks_ids = False
        """Whether a text lists entries without an xml:id. It is then a register, though one that gives no link."""

    def is_entry(self, element: Element, names: Sequence[str]) -> bool:
        kind = names[-1]
        if not is_listed_entry(element, names) or self._request.records in OWN_NAMES.keys() - {kind}:
            return False
        # A bibl without an id is a citation, and most registers have thousands.
        if not element.get(XML_ID) and kind != "bibl":
            self._without_id += 1
            self.lacks_ids = self.lacks_ids or "teiHeader" not in names
        return bool(element.get(XML_ID))

    def add(self, entry: XmlRecord) -> None:
        place = self._writer.start_record(entry)
        for field, text in _fields(entry.element, self._request):
            self._writer.add_value(field, text, place, entry.line)
        if self._request.told_names:
            self._writer.add_content(entry.element, (), place, entry.line, without="name")

    def records(self) -> TreeRecords:
        """The entries, once it is clear that they can give links."""
        records, request = TreeRecords(self._forest), self._request
        request.notes.left_out["element", "without an xml:id"] += self._without_id
        records.default_roles = {"source": "identifiers", "target": "xml:id", "label": "name"}
        if not records.size:
            kinds = request.records or ", ".join(OWN_NAMES)
            cause = f"the TEI has no record ({kinds}) with an xml:id, in a list such as listPerson or as a file's root"
            cause += "; to count the documents that mention each identifier, give --records TEI"
        elif not request.sources and not request.columns:
            counts = Counter(_namespace(text) for texts in records.values("identifiers") for text in texts)
            found = f"identifiers under {listing(counts)}" if counts else "no identifiers"
            cause = f"the {plural(records.size, 'record')} have {found}; choose an authority with --set PREFIX=…"
        elif not request.targets and not request.columns:
            cause = "a record's xml:id needs the pattern of its page; give --set TARGET=https://…/{ID}"
        else:
            return records
        raise request.findings.refusal("no-usable-links", cause)


def is_listed_entry(element: Element, names: Sequence[str]) -> bool:
    """Whether an element is a person or the like that stands in a list, in another of its kind, or as a file's root."""
    kind, parent = names[-1], names[-2] if element.getparent() is not None and len(names) > 1 else "list"
    return kind in OWN_NAMES and (parent.startswith("list") or parent == kind)


def identifiers_of(entry: Element, request: Request) -> list[str]:
    return [text for field, text in _fields(entry, request) if field == "identifiers"]


def _fields(entry: Element, request: Request) -> Iterator[tuple[str, str]]:
    tags = {child: local_name(child) for child in children(entry)}
    names = [child for child, tag in tags.items() if tag in OWN_NAMES[local_name(entry)]]
    identifiers = _pointers([entry, *names], "ref", "sameAs", "corresp")
    for idno in (child for child, tag in tags.items() if tag == "idno"):
        text, kinds = text_of(idno), [kind for name in ("type", "subtype") if (kind := idno.get(name))]
        yield from ((f"idno.{kind}", text) for kind in kinds)
        if _is_spelt_out(text) or any(names_an_authority(kind, request.sources) for kind in kinds):
            identifiers.append(with_authority(text, kinds, request.sources))
    # @source cites a source, so it is the entry's identifier only for want of another.
    if cited := _pointers([entry, *names], "source"):
        known = {_namespace(text, request) for text in identifiers}
        identifiers += [text for text in cited if _namespace(text, request) not in known]
    yield from (("identifiers", text) for text in identifiers or [""])
    yield "xml:id", entry.get(XML_ID, "")
    yield "name", next(filter(None, map(_name, sorted(names, key=_is_preferred, reverse=True))), "")


def _pointers(elements: Sequence[Element], *attributes: str) -> list[str]:
    values = (element.get(attribute, "") for element in elements for attribute in attributes)
    return list(filter(_is_spelt_out, " ".join(values).split()))


def _is_spelt_out(identifier: str) -> bool:
    return bool(ABSOLUTE.match(identifier) or authority_spelt_in(identifier))


def _namespace(identifier: str, request: Request | None = None) -> str:
    if request and request.sources and request.sources.select(identifier).identifiers:
        return request.sources.pattern.texts[0]
    authority = authority_spelt_in(identifier)
    return authority.pattern.removesuffix("{ID}") if authority else host(identifier) or "other"


def _is_preferred(name: Element) -> bool:
    return not _PREFERRED.isdisjoint(f"{name.get('type')} {name.get('subtype')}".lower().split())


def _name(element: Element) -> str:
    if not len(element):
        return text_of(element)
    if (regular := element.find("{*}reg")) is not None:
        return text_of(regular)
    surname, forename, link = (_name_parts(element, tag) for tag in ("surname", "forename", "nameLink"))
    return f"{surname}, {forename} {link}".strip() if surname and forename else text_of(element)


def _name_parts(name: Element, tag: str) -> str:
    """The parts of one kind. A second surname of another type, such as a birth name, is a variant and left out."""
    parts = [(part.get("type"), text) for part in name.iterfind("{*}" + tag) if (text := text_of(part))]
    types = [kind for kind, _ in parts]
    usual = types[0] if types and None not in types else None
    return " ".join(text for kind, text in parts if kind in (usual, "first", "middle"))


def text_of(element: Element) -> str:
    """The text as the editor would have it read."""
    text = re.sub(r"\s*\0\s*", "", _marked_text(element)) if len(element) else element.text
    return normalize(text or "", nfkc=False)


def _marked_text(element: Element) -> str:
    """The text, with a NUL where a word goes on across a break."""
    if element.get("break") == "no":
        return "\0"
    if local_name(element) == "choice" and len(element):
        edited = [child for child in element if local_name(child) in ("reg", "corr", "expan")]
        return _marked_text([*edited, *element][0])
    # Parts with nothing between them are separate words; inside running text they are not.
    gap = "" if (element.text or "").strip() else " "
    pieces = [element.text or (" " if local_name(element) == "lb" else "")]
    for child in element:
        pieces += ["" if local_name(child) in _NOT_PART_OF_A_NAME else _marked_text(child), child.tail or gap]
    return "".join(pieces)
