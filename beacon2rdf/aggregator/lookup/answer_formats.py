"""The answers of a look-up as JSON, CSV or XML."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from xml.sax.saxutils import quoteattr

from ...io.csv_output import as_csv
from ...model.chunks import chunked
from ...model.text import printable
from .answer_types import SeeAlso
from .exports import json_text

_LINK_FIELDS = ("source", "provider", "label", "hits", "description", "target", "about")


def rows_of(answers: Iterable[SeeAlso], fields: Sequence[str]) -> Iterator[list[str]]:
    """Yield the identifier and these fields, for each link."""
    for answer in answers:
        for link in answer["links"]:
            yield [answer["id"], *("" if value is None else str(value) for value in map(link.get, fields))]


def _as_json(answers: Iterable[SeeAlso]) -> Iterator[str]:
    """Yield one object. Each identifier has a line, so that a version control system shows what has changed."""
    before = "{\n"
    for some in chunked(answers, 64):
        yield before + ",\n".join(f"{json_text(answer['id'])}: {json_text(answer)}" for answer in some)
        before = ",\n"
    yield "\n}\n"


def _as_csv(answers: Iterable[SeeAlso]) -> Iterator[str]:
    return as_csv(["id", *_LINK_FIELDS], rows_of(answers, _LINK_FIELDS))


def _as_xml(answers: Iterable[SeeAlso]) -> Iterator[str]:
    before = '<?xml version="1.0" encoding="UTF-8"?>\n<see-also>\n'
    for answer in answers:
        # The identifier is the only text that no reader has cleaned of what XML cannot hold.
        own = {"id": printable(answer["id"], sys.maxsize), "uri": answer["uri"], "name": answer["name"]}
        lines = [
            f"  <entry{_attributes({**own, 'merged-from': answer.get('merged_from')})}>",
            *(f"    <same-as uri={quoteattr(uri)}/>" for uri in answer["same_as"]),
            *(f"    <other uri={quoteattr(uri)}/>" for uri in answer["others"]),
            *(f"    <link{_attributes(link)}/>" for link in answer["links"]),
            "  </entry>\n",
        ]
        yield before + "\n".join(lines)
        before = ""
    yield "</see-also>\n"


def _attributes(values: Mapping[str, object]) -> str:
    return "".join(f" {name}={quoteattr(str(value))}" for name, value in values.items() if value is not None)


FORMATS = {"json": _as_json, "csv": _as_csv, "xml": _as_xml}
"""Each takes at least one answer, and yields nothing before the first, so that a failure leaves no half document."""
