"""A record of any XML format, whose mentions may stand in any element or attribute."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from ...io.xml_parsing import Element, local_name
from ..records.field_names import is_id_name
from ..records.neighbours import is_naming_field
from ..records.paths import Path
from ..records.trees.tei import text_of
from ..records.trees.xml import children, plain_text
from .formats import CMIF, TEI, Format
from .marks import Marks
from .record import Record, RecordValue

Resolver = Callable[[str, str], list[str]]
"""Takes an attribute's name and value, and returns the identifiers of the entries that it points to."""

_IDENTIFIER_ATTRIBUTES = {"authfilenumber", "identifier", "codedval", "dbkey", "valueURI", "key", "ref"}
_NUMBER = re.compile(r"\S*[0-9]\S*")


class ElementRecord(Record):
    """A record as its element."""

    def __init__(self, record: Element, format: Format, resolve: Resolver | None = None) -> None:
        self.format = format
        self._resolve = resolve
        self._elements = list(_descendants(record))

    def mentions(self, marks: Marks) -> list[RecordValue]:
        mentions: list[RecordValue] = []
        for element, path, nodes in self._elements:
            attributes = _attributes(element)
            found = _spelt_out(element, attributes, marks)
            if attributes:
                found = (found or _bare(element, attributes, marks)) + self._pointed_to(attributes)
            for attribute, identifier in dict.fromkeys(found):
                is_text = not attribute and bool(path)
                own_path = path if is_text else (*path, f"@{attribute}" if attribute else local_name(element))
                mentions.append((own_path, nodes if is_text else (*nodes, 0), identifier))
        return mentions

    def numbers(self, marks: Marks, is_named: Callable[[Path], bool] | None) -> Iterator[RecordValue]:
        for element, path, nodes in self._elements:
            attributes = _attributes(element)
            if any(marks.is_another_s_name(value) for name, value in attributes.items() if _may_name_authority(name)):
                continue
            is_in_named, text = bool(path) and (not is_named or is_named(path)), (element.text or "").strip()
            # The text of a persName is a name, even if source= names it.
            if is_in_named and text and (_holds_identifier(path[-1]) or (is_named and _NUMBER.fullmatch(text))):
                yield path, nodes, text
            for name, value in attributes.items():
                own_path = (*path, f"@{name}")
                if (is_in_named and name in _IDENTIFIER_ATTRIBUTES) or (is_named and is_named(own_path)):
                    yield own_path, (*nodes, 0), value

    def values(self, is_wanted: Callable[[Path], bool]) -> Iterator[RecordValue]:
        read_text = text_of if self.format in (TEI, CMIF) else plain_text
        for element, path, nodes in self._elements:
            if path and is_wanted(path):
                yield path, nodes, read_text(element)
            for name, value in _attributes(element).items():
                if is_wanted(own_path := (*path, f"@{name}")):
                    yield own_path, (*nodes, 0), value

    def _pointed_to(self, attributes: dict[str, str]) -> list[tuple[str, str]]:
        if not self._resolve:
            return []
        return [(name, found) for name, value in attributes.items() for found in self._resolve(name, value)]


def _descendants(record: Element) -> Iterator[tuple[Element, Path, tuple[int, ...]]]:
    """Yield the record and all elements in it, in document order, with the names and numbers that lead to each."""
    waiting: list[tuple[Element, Path, tuple[int, ...]]] = [(record, (), ())]
    number = 0
    while waiting:
        element, path, parents = waiting.pop()
        number += 1
        nodes = (*parents, number) if path else ()
        yield element, path, nodes
        if len(element):
            waiting += [(child, (*path, local_name(child)), nodes) for child in children(element)][::-1]


def _attributes(element: Element) -> dict[str, str]:
    return {str(name).rpartition("}")[2]: str(value) for name, value in element.items()}


def _spelt_out(element: Element, attributes: dict[str, str], marks: Marks) -> list[tuple[str, str]]:
    """Return the identifiers that carry a mark, each with its attribute or, for the element's text, with ""."""
    # MODS names a vocabulary in `authority`, as MARC does in $2.
    values = {"": element.text or "", **attributes, "authority": ""}
    if not marks.may_be_in(" ".join(values.values())):
        return []
    return [(name, found) for name, value in values.items() for found in map(marks.read, _pointers(value)) if found]


def _pointers(value: str) -> list[str]:
    """Split a list of pointers, such as "#a https://…". Any other text is one value."""
    words = value.split()
    return words if all(":" in word or "#" in word for word in words) else [value]


def _bare(element: Element, attributes: dict[str, str], marks: Marks) -> list[tuple[str, str]]:
    """Return the bare identifier of an element that names the authority in an attribute, as with `source="GND"`."""
    neighbours = [value for name, value in attributes.items() if _may_name_authority(name)]
    if not any(map(marks.is_named_by, neighbours)):
        return []

    values = {name: value for name, value in attributes.items() if name in _IDENTIFIER_ATTRIBUTES}
    # The text of <topic authority="viaf">1984</topic> is a term, and that of an `idno` or an `actorID` is a number.
    if _holds_identifier(local_name(element)) and (text := (element.text or "").strip()):
        values = {"": text}
    return [(name, found) for name, value in values.items() if (found := marks.read_bare(value))]


@lru_cache(maxsize=1024)
def _may_name_authority(attribute: str) -> bool:
    return is_naming_field(attribute) or attribute in ("auth", "auth.uri", "authURI")


@lru_cache(maxsize=1024)
def _holds_identifier(element: str) -> bool:
    return element == "idno" or is_id_name(element)
