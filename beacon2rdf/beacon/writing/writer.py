"""A dump to BEACON text or XML that every reader understands.

The links are cleaned and put aside, the patterns are inferred from all of them, and then the lines are made and sorted.
"""

import os
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...bulk.column_table import Packed
from ...bulk.sorting import SortedLines
from ...bulk.spool import Spool
from ...fields.timestamps import format_time
from ...model.dump import SAMPLE_SIZE, Dump, DumpMetadata, metadata_of, take_batches
from ...model.errors import OptionError
from ...model.links import Batch
from ...model.meta import is_template, relation_of, without_templates
from ...model.text import normalize, quoted
from ...model.vocabulary import SEE_ALSO
from ...uris.pattern import Pattern, has_expression
from ...uris.relations import resolve_relation
from .. import grammar
from .cleaning import ValueCleaner
from .links_to_tokens import LinksToTokens, TemplateMismatch
from .patterns import Abbreviation, choose_relation, choose_source, choose_target
from .text_and_xml import as_text, as_xml
from .waiting import WaitingBatches

_LINKS_SAMPLED = 5_000_000


class AbbreviatedDump:
    """A dump that is ready to be written, once. Its lines wait in the spool."""

    def __init__(self, dump: Dump, sorting: Spool[list[Packed]], xml: bool = False, labels: bool = True) -> None:
        self.lines_written = 0
        self._sorting = sorting
        self._as_xml = xml
        self._findings = dump.findings
        self._cleaner = ValueCleaner(xml, metadata_of(dump).has_normal_texts, dump.findings)
        self._relations: set[str] = set()
        self._shared_labels: set[str] = set()
        self._links = 0
        self._sample: list[tuple[str, str]] = []
        self._fields = self._cleaner.fields(dump.meta if labels else without_templates(dump.meta))
        with Spool[Any]() as spool:
            waiting = WaitingBatches(spool)
            for batch in take_batches(dump):
                wanted = batch if labels else replace(batch, labels=[], hits=[], descriptions=[])
                self._put_aside(self._cleaner.links(wanted, self._fields), waiting)
            self._lines = self._make_lines(waiting, self._choose_patterns(metadata_of(dump), waiting))
        if metadata_of(dump).is_generated:
            self._fields.setdefault("TIMESTAMP", _now())

    def text(self) -> Iterator[str]:
        return (as_xml if self._as_xml else as_text)(self._fields, self._counted())

    def _counted(self) -> Iterator[list[str]]:
        for lines in self._lines:
            self.lines_written += len(lines)
            yield lines

    def _put_aside(self, batch: Batch, waiting: WaitingBatches) -> None:
        if not len(batch):
            return
        self._relations |= batch.distinct_relations()
        if len(self._shared_labels) < 2:
            self._shared_labels.update(batch.labels or [""])
        if self._links < _LINKS_SAMPLED:
            step = 1 if self._links < SAMPLE_SIZE else SAMPLE_SIZE
            self._sample += ((batch.sources.at(row), batch.targets.at(row)) for row in range(0, len(batch), step))
        self._links += len(batch)
        waiting.append(batch)

    def _choose_patterns(
        self, metadata: DumpMetadata, waiting: WaitingBatches
    ) -> tuple[Abbreviation, Abbreviation | None, Abbreviation]:
        source = _given("PREFIX", metadata, metadata.sources.texts) or choose_source(
            waiting.sources, metadata.sources.texts
        )
        target = _given("TARGET", metadata, metadata.targets.texts) or choose_target(
            waiting.targets, metadata.targets.texts, source, self._sample
        )
        for name, end in (("PREFIX", source), ("TARGET", target)):
            if not end.pattern.is_whole_uri:
                self._fields[name] = _spelling(end.pattern, name)

        described, relation = relation_of(metadata.meta), None
        relations = sorted(self._relations) or [described]
        if unusable := [name for name in relations if not resolve_relation(name)]:
            raise self._findings.refusal("bad-relation", f"the relation {quoted(unusable[0])} is not a URI")
        is_pattern = has_expression(described)
        if len(relations) > 1 or (is_pattern and self._relations):
            relation = choose_relation(relations, Pattern.parse(described).texts if is_pattern else None)
        self._fields["RELATION"] = str(relation.pattern) if relation else resolve_relation(relations[0]) or SEE_ALSO
        if self._fields["RELATION"] != SEE_ALSO:
            self._fields["LINK"] = self._fields["RELATION"]
        return source, relation, target

    def _make_lines(
        self, waiting: WaitingBatches, ends: tuple[Abbreviation, Abbreviation | None, Abbreviation]
    ) -> SortedLines:
        if "MESSAGE" not in self._fields and len(self._shared_labels) == 1 and (self._links > 1 or ends[1]):
            label = min(self._shared_labels)
            if label and not is_template(label) and self._cleaner.as_read("MESSAGE", label) == label:
                self._fields["MESSAGE"] = label
        try:
            return self._sorted(LinksToTokens(self._fields, ends, self._findings, self._as_xml).of(waiting))
        except TemplateMismatch as mismatch:
            message = f"the templates cannot produce the texts of {quoted(str(mismatch))}, so all texts are written out"
            self._findings.add("text-changed", message)
            self._fields = without_templates(self._fields)
            batches = (self._cleaner.without_bars(batch, self._fields) for batch in waiting)
            return self._sorted(LinksToTokens(self._fields, ends, self._findings, self._as_xml).of(batches))

    def _sorted(self, pieces: Iterator[list[str]]) -> SortedLines:
        ordered = SortedLines(self._sorting)
        for lines in pieces:
            ordered.add(lines)
        return ordered


def _given(name: str, metadata: DumpMetadata, texts: tuple[str, ...]) -> Abbreviation | None:
    if name not in metadata.given or name not in metadata.meta:
        return None
    pattern = Pattern.parse(normalize(metadata.meta[name]), name)
    return Abbreviation(replace(pattern, texts=texts) if any(texts) else pattern, name, allows_urls=True)


def _spelling(pattern: Pattern, name: str) -> str:
    """PREFIX is customarily written without its {ID}, and the oldest readers need it so."""
    is_simple = pattern == Pattern((pattern.texts[0], ""), (False,)) and pattern.texts[0].endswith(("/", "#", ":"))
    is_simple = is_simple and grammar.find_glued_field(name, pattern.texts[0]) is None
    return pattern.texts[0] if name == "PREFIX" and is_simple else str(pattern)


def _now() -> str:
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if epoch and not (epoch.isdecimal() and len(epoch) <= 11):
        raise OptionError("SOURCE_DATE_EPOCH must be a number of seconds")
    return format_time(int(epoch) if epoch else time.time())
