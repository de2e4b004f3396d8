"""Meta fields and link lines as BEACON text or BEACON XML."""

import re
from collections.abc import Iterable, Iterator, Mapping

from ...model.columns import Column, column_to_text
from ...model.meta import KNOWN_FIELDS
from ..grammar import XML_NAMESPACE
from .links_to_tokens import SEPARATOR

_LONE_LIST = re.compile(rf"\n[^\n{SEPARATOR},;]*+[,;][^\n{SEPARATOR}]*+(?!{SEPARATOR})")
_XML_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})
_ATTRIBUTES = ("source", "annotation", "target")
_ATTRIBUTES_WITH_DESCRIPTION = ("source", "annotation", "description", "target")


def as_text(fields: Mapping[str, str], pieces: Iterable[Column]) -> Iterator[str]:
    yield "#FORMAT: BEACON\n" + "".join(f"#{name}: {value}\n" for name, value in _in_order(fields)) + "\n"
    for piece in pieces:
        # A bar keeps a reader from taking a comma or a semicolon for the separator.
        text = column_to_text(piece)
        if "," in text or ";" in text:
            text = _LONE_LIST.sub(r"\g<0>|", "\n" + text)[1:]
        yield text.replace(SEPARATOR, "|") + "\n"


def as_xml(fields: Mapping[str, str], pieces: Iterable[Column]) -> Iterator[str]:
    attributes = "".join(
        f'\n        {_attribute_name(name)}="{value.translate(_XML_ESCAPES)}"' for name, value in _in_order(fields)
    )
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<beacon xmlns="{XML_NAMESPACE}"{attributes}>\n'
    for piece in pieces:
        yield "".join(map(_link_element, piece))
    yield "</beacon>\n"


def _attribute_name(field: str) -> str:
    # Names that start with "xml" are reserved.
    return f"x-{field.lower()}" if field.startswith("XML") else field.lower()


def _in_order(fields: Mapping[str, str]) -> list[tuple[str, str]]:
    known = [(name, fields[name]) for name in KNOWN_FIELDS if name in fields]
    return known + [field for field in fields.items() if field[0] not in KNOWN_FIELDS]


def _link_element(line: str) -> str:
    tokens = line.translate(_XML_ESCAPES).split(SEPARATOR)
    names = _ATTRIBUTES_WITH_DESCRIPTION if len(tokens) == 4 else _ATTRIBUTES
    return (
        "  <link " + " ".join(f'{name}="{token}"' for name, token in zip(names, tokens, strict=False) if token) + "/>\n"
    )
