"""SSSOM mapping sets: a table of subjects, predicates and objects, below a YAML header in comments."""

import re
from collections.abc import Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

from ...io.decoding import read_blocks
from ...io.inputs import Input, identity_of
from ...model.findings import Findings
from ...model.text import quoted
from ...model.vocabulary import NAMESPACES
from ...uris.relations import inverse
from ..identifiers import ABSOLUTE
from ..records.tables.delimited import read_delimited
from ..records.tables.header import cells_to_columns
from ..request import Request
from .triples import LinkTexts, TriplesByPredicate

_ENDS = ("subject_id", "predicate_id", "object_id")
_HEADER_ROW = re.compile(b"(?m)^(?!#)" + b"".join(rb"(?=.*\b%b\b)" % name.encode() for name in _ENDS))
_CURIE_MAP = re.compile(rb"(?m)^#\s*(?:curie_map|mapping_set_id):")
BUILT_IN_PREFIXES = {
    **{prefix: NAMESPACES[prefix] for prefix in ("owl", "rdf", "rdfs", "skos")},
    "semapv": "https://w3id.org/semapv/vocab/",
    "sssom": "https://w3id.org/sssom/",
}
_FIELDS = {
    "mapping_set_title": "NAME",
    "mapping_set_description": "DESCRIPTION",
    "license": "LICENSE",
    "mapping_date": "TIMESTAMP",
    "publication_date": "TIMESTAMP",
}
UNSPECIFIED_LICENSE = "https://w3id.org/sssom/license/unspecified"
_OPTIONAL = ("predicate_modifier", "subject_label", "object_label", "other")
_HITS = re.compile(r"(?:^|\|)hits=([0-9]+)(?:$|\|)")
_MOST_HEADER = 1 << 20


def is_sssom(name: str, head: bytes) -> bool:
    return bool(_HEADER_ROW.search(head) or _CURIE_MAP.search(head) or name.endswith(".sssom.tsv"))


def add_sssom(file: Input, triples: TriplesByPredicate, request: Request) -> None:
    findings = request.findings.of(file.name)
    comments, blocks = _split_header(read_blocks(file.chunks, findings, file.hints), findings)
    header = _parse_yaml(comments or _header_beside(file.name, request), findings)
    declared = header.get("curie_map")
    declared = {key: iri for key, iri in declared.items() if isinstance(iri, str)} if isinstance(declared, dict) else {}
    triples.declare(declared)
    slots = {key: value for key, value in header.items() if isinstance(value, str) and value != UNSPECIFIED_LICENSE}
    triples.fields.update({field: slots[key] for key, field in _FIELDS.items() if key in slots})
    for records in cells_to_columns(read_delimited(blocks, findings, is_for_programs=True), _ENDS, findings):
        if missing := [name for name in _ENDS if name not in records.columns]:
            raise findings.refusal("no-usable-links", f"this SSSOM table has no column {missing[0]}; add it")
        columns = (records.columns.get(name) or [""] * len(records.lines) for name in (*_OPTIONAL, *_ENDS))
        mappings = list(
            _mappings(zip(records.lines, *columns, strict=True), {**BUILT_IN_PREFIXES, **declared}, findings, request)
        )
        triples.mapping_relations.update(dict.fromkeys(mapping.relation for mapping, _ in mappings))
        triples.add((mapping.source, mapping.relation, mapping.target, None) for mapping, _ in mappings)
        if request.wants_texts:
            triples.add_link_texts(_texts(mappings, may_be_turned=bool(request.invert or request.sources)))


def _mappings(
    rows: Iterator[tuple[Any, ...]], prefixes: Mapping[str, str], findings: Findings, request: Request
) -> Iterator[tuple[LinkTexts, str]]:
    """Yield each mapping with the texts of its object, and the label of its subject."""
    for line, modifier, subject_label, label, other, *written in rows:
        names = [name.strip() for name in written]
        iris = [_expanded(name, prefixes) for name in names]
        if modifier.strip().lower() == "not" or "sssom:NoTermFound" in names:
            request.notes.left_out["mapping", "negated or without a term"] += 1
        elif None in iris:
            unknown = names[iris.index(None)]
            findings.add("invalid-uri", f"the curie_map has no prefix for {quoted(unknown)}; add it", line)
        else:
            subject, predicate, value = map(str, iris)
            hits = _HITS.search(other)
            yield LinkTexts(subject, predicate, value, label, hits[1] if hits else ""), subject_label


def _texts(mappings: list[tuple[LinkTexts, str]], may_be_turned: bool) -> Iterator[LinkTexts]:
    for mapping, subject_label in mappings:
        yield mapping
        if may_be_turned:
            yield LinkTexts(mapping.target, inverse(mapping.relation), mapping.source, subject_label)


def _expanded(name: str, prefixes: Mapping[str, str]) -> str | None:
    if ABSOLUTE.match(name):
        return name
    prefix, _, local_name = name.partition(":")
    return prefixes[prefix] + local_name if prefix in prefixes else None


def _split_header(blocks: Iterator[tuple[int, str]], findings: Findings) -> tuple[str, Iterator[tuple[int, str]]]:
    """Return the YAML in the leading comments, and the blocks of the table below it."""
    comments: list[str] = []
    for number, text in blocks:
        lines = text.split("\n")[:-1]
        count = next((index for index, line in enumerate(lines) if line.strip() and line[0] != "#"), len(lines))
        comments += (line[1:].rstrip() for line in lines[:count])
        if sum(map(len, comments)) + len(comments) > _MOST_HEADER:
            raise findings.refusal("too-large", "the header is longer than 1 MiB; is this SSSOM?", number)
        if count < len(lines):
            return "\n".join(comments), chain([(number + count, "\n".join(lines[count:]) + "\n")], blocks)
    return "\n".join(comments), iter(())


def _header_beside(name: str, request: Request) -> str:
    """Return the header of x.sssom.tsv from x.sssom.yml, where the standard lets it stand."""
    for extension in (".yml", ".yaml"):
        try:
            with Path(name).with_suffix(extension).open(encoding="utf-8-sig", errors="replace") as file:
                request.reading.files_read[identity_of(file)] += 1
                return file.read(_MOST_HEADER)
        except (OSError, ValueError):
            continue
    return ""


def _parse_yaml(text: str, findings: Findings) -> dict[str, Any]:
    import yaml

    try:
        header = yaml.load(text, yaml.BaseLoader)  # This loader makes only text, lists and mappings.
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        message = (
            f"the SSSOM header is not valid YAML ({getattr(error, 'problem', 'it is too deep or odd')}); correct it"
        )
        raise findings.refusal("unreadable", message, mark.line + 1 if mark else None) from None
    return header if isinstance(header, dict) else {}
