"""A CONTACT that was escaped for a web page."""

import html
import re
from html.entities import html5

from ....model.findings import Report
from ....model.text import normalize, quoted

# The last semicolon of a meta line has been taken for a spreadsheet's padding. "&copy=1" in a URL is no entity.
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6}|[A-Za-z][A-Za-z0-9]{1,30})(?:;|$)")
_MOST_ESCAPINGS = 4


def decode_entities(fields: dict[str, str], report: Report) -> None:
    written = value = fields.get("CONTACT", "")
    for _ in range(_MOST_ESCAPINGS):
        value = normalize(_ENTITY.sub(_character, value), nfkc=False)
    if value != written:
        report("field-repaired", f"CONTACT has HTML entities, and was read as {quoted(value)}")
        fields["CONTACT"] = value


def _character(entity: re.Match[str]) -> str:
    return html.unescape(f"&{entity[1]};") if entity[1][0] == "#" else html5.get(f"{entity[1]};", entity[0])
