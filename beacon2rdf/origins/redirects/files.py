"""Redirects in RDF, JSON, MARC or a table."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from ...bulk.spool import Spool
from ...io.decoding import read_blocks
from ...io.file_kinds import looks_like
from ...io.json_events import json_items
from ...uris.authorities import GND
from ...uris.pattern import Pattern
from ..catalogue_readers import records_in
from ..catalogues.catalogue import numbering_errors
from ..catalogues.fields import FieldRecord
from ..catalogues.formats import PICA_AUTHORITY
from ..catalogues.marks import Marks
from ..envelopes import Envelopes
from ..identifiers import IdentifierSelector
from ..input_file import InputFile
from ..records.paths import dotted
from ..records.tables.delimited import read_delimited
from ..records.tables.workbooks import is_workbook, read_workbook
from .collector import Identifier, RedirectCollector, identifier_spelt_in
from .tables import add_table

_GND_MARK = "(DE-588)"
_INLINE_CONTEXT = re.compile(rb'"@context"\s*:\s*\[?\s*\{')
_LISTS_OF_RECORDS = {
    "item.item": re.compile(rb"\A\W*?\[\s*\["),
    "item": re.compile(rb"\A[^{]*\["),
    "@graph.item": re.compile(rb'"@graph"\s*:\s*\['),
    "member.item": re.compile(rb'"member"\s*:\s*\['),
}
"""Where the records of a JSON file are, as ijson spells it, by what its first bytes show."""
_SAME_AS = ("http://www.w3.org/2002/07/owl#sameAs", "owl:sameAs")

RedirectClaim = tuple[str, str, str]


def add_redirects(file: InputFile, collector: RedirectCollector) -> None:
    if file.catalogue_syntax:
        _add_authority_records(file, collector)
    elif file.is_json and not _INLINE_CONTEXT.search(file.head):
        _add_statements(_json_statements(file), collector)
    elif file.rdf_syntax:
        _add_statements(_rdf_statements(file), collector)
    elif is_workbook(file.head):
        add_table(read_workbook(file.content.chunks, None, file.findings), collector, file.findings)
    elif looks := looks_like(file.head):
        collector.others[f"what looks like {looks}"] += 1
    else:
        _add_delimited(file, collector)


def _add_statements(statements: Iterable[RedirectClaim], collector: RedirectCollector) -> None:
    """Add what the national library's properties say.

    Only in a file without them does owl:sameAs lead from old to new.
    """
    same_as: list[tuple[str, str]] = []
    has_own_properties = False
    for subject, predicate, value in statements:
        name = _local_name(predicate)
        if name == "canonicalUri":
            collector.add(identifier_spelt_in(subject), identifier_spelt_in(value))
        elif name in ("deprecatedUri", "oldAuthorityNumber"):
            old = _gnd_number(value) if name == "oldAuthorityNumber" else identifier_spelt_in(value)
            collector.add(old, identifier_spelt_in(subject))
        elif name in ("type", "@type") and _local_name(value) == "DeletedResource":
            collector.add_deletion(identifier_spelt_in(subject))
            continue
        else:
            if not has_own_properties and predicate in _SAME_AS:
                same_as.append((subject, value))
            elif not collector.added and len(collector.others) < 100:
                collector.others[f"the property {name}"] += 1
            continue
        has_own_properties = True
    if has_own_properties:
        collector.others["records without an old number"] += 1
        return
    for old_uri, new_uri in same_as:
        collector.add(identifier_spelt_in(old_uri), identifier_spelt_in(new_uri))


@lru_cache(maxsize=1024)
def _local_name(name: str) -> str:
    return re.split("[#/:]", name)[-1]


def _gnd_number(text: str) -> Identifier | None:
    """Return the number after (DE-588). Those after (DE-588a) and the like are of the files that the GND replaced."""
    return identifier_spelt_in(text.strip()) if text.strip().startswith(_GND_MARK) else None


def _rdf_statements(file: InputFile) -> Iterator[RedirectClaim]:
    for quads in file.quads():
        for quad in quads:
            yield getattr(quad.subject, "value", ""), quad.predicate.value, getattr(quad.object, "value", "")


def _json_statements(file: InputFile) -> Iterator[RedirectClaim]:
    """Yield the values of expanded JSON-LD, or of JSON whose context is remote.

    This is far faster than an RDF parser.
    """
    place = next((place for place, sign in _LISTS_OF_RECORDS.items() if sign.search(file.head)), "")
    try:
        for record in json_items(file.content.chunks, place, file.content.name):
            yield from _statements_of(record)
    except SyntaxError as error:
        raise file.findings.refusal("cut-off", f"{error.msg}; get the file again") from None


def _statements_of(record: Any) -> list[RedirectClaim]:
    if not isinstance(record, dict):
        return []
    subject, statements = str(record.pop("@id", None) or record.pop("id", "")), []
    for key, values in record.items():
        for value in values if type(values) is list else [values]:
            if key == "@graph":
                statements += _statements_of(value)
            else:
                text = value.get("@value") or value.get("@id") or value.get("id") if type(value) is dict else value
                statements.append((subject, key, str(text)))
    return statements


def _add_authority_records(file: InputFile, collector: RedirectCollector) -> None:
    """Add what authority records in MARC or PICA say of their old numbers, and of their own end."""
    marks = Marks(IdentifierSelector(Pattern.parse(GND.pattern)))
    with Spool[Any]() as spool:
        pages = Envelopes(spool)
        with numbering_errors(records_in(file, pages), file.findings) as records:
            for record in records:
                collector.others[f"{record.format.noun}s without an old number"] += 1
                if isinstance(record, FieldRecord) and record.format.number:
                    _add_record(record, marks, collector)
        pages.report()


def _add_record(record: FieldRecord, marks: Marks, collector: RedirectCollector) -> None:
    mentions = [(dotted(path), (GND.prefix, number)) for path, _, number in record.mentions(marks) if GND.read(number)]
    if record.format is PICA_AUTHORITY:
        own = {number for field, number in mentions if field in ("003U$a", "007K$0")}
        # Those with $a pnd, swd or gkd are of the files that the GND replaced.
        former = [number for field in record.subfields("007N") if field["a"] == ["gnd"] for number in field["0"]]
        old = [*(identifier_spelt_in(_GND_MARK + number) for number in former)]
        old += [number for field, number in mentions if field == "003U$z"]
    else:
        numbers = record.subfields("035")
        current, old = ([_gnd_number(text) for field in numbers for text in field[code]] for code in "az")
        own = set(filter(None, current)) or {number for field, number in mentions if field in ("024$a", "024$0")}
    withdrawal = record.withdrawal()
    successors = {number for field, number in mentions if field.startswith(("682", "039I"))} - own
    for number in own:
        for former_number in old:
            collector.add(former_number, number)
        if withdrawal == "merged" and successors:
            for successor in successors:
                collector.add(number, successor)
        elif withdrawal:
            collector.add_deletion(number)


def _add_delimited(file: InputFile, collector: RedirectCollector) -> None:
    last_chunk = b""

    def chunks() -> Iterator[bytes]:
        nonlocal last_chunk
        for chunk in filter(None, file.content.chunks):
            last_chunk = chunk
            yield chunk

    blocks = read_blocks(chunks(), file.findings, file.content.hints)
    bad_line = add_table(read_delimited(blocks, file.findings), collector, file.findings)
    if bad_line and not last_chunk.endswith((b"\n", b"\r")):
        raise file.findings.refusal("cut-off", "the file ends inside a pair of identifiers; get it again", bad_line)
