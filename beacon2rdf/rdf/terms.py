"""Just enough of an RDF model for the metadata. Importing rdflib would take longer than most conversions."""

from typing import NamedTuple

from ..model.columns import Column, column_to_text
from ..model.vocabulary import term

INTEGER = term("xsd:integer")


class Literal(NamedTuple):
    """An RDF literal; without a datatype it is a string."""

    text: str
    datatype: str = ""


Triple = tuple[str, str, str | Literal]
"""A subject, a predicate and an object. A plain string is an IRI."""


def integer(number: int) -> Literal:
    return Literal(str(number), INTEGER)


def escape(text: str) -> str:
    """Escape a text for a quoted string. Normalised text has no line breaks or controls to escape."""
    return text.replace("\\", "\\\\").replace('"', '\\"')


def escape_all(values: Column) -> Column:
    joined = column_to_text(values)
    return escape(joined).split("\n") if '"' in joined or "\\" in joined else values
