"""A dump to BEACON text or XML that every reader understands.

The links are cleaned and put aside, the patterns are inferred from all of them, and then the lines are made and sorted.
"""

import os
import time
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ..model.dump import Dump, Profile, profile_of, take_batches
from ..model.ends import End
from ..model.errors import OptionError
from ..model.links import Batch, Uris
from ..model.meta import LINK_FIELDS, is_template, relation_of, without_templates
from ..model.pattern import Pattern, has_expression
from ..model.relations import resolve_relation
from ..model.spill import Spool
from ..model.text import normalize, quoted
from ..model.timestamps import format_time
from ..model.uris import encode_reserved
from ..model.vocabulary import SEE_ALSO
from . import grammar
from .abbreviate import Abbreviation, choose_relation, choose_source, choose_target
from .lines import Lines, TemplateMismatch
from .syntaxes import as_text, as_xml

_BAR_IN_TEXT = "¦"


class Draft:
    """A dump that is ready to be written."""

    def __init__(self, dump: Dump, xml: bool = False, labels: bool = True) -> None:
        self._as_xml = xml
        self._findings = dump.findings
        self._ends = End(field="PREFIX"), End(field="TARGET")
        self._relations: set[str] = set()
        self._shared_labels: set[str] = set()
        self._links = 0
        self._fields = self._clean_fields(dump.meta if labels else without_templates(dump.meta))
        with Spool[Batch]() as spool:
            for batch in take_batches(dump):
                self._put_aside(batch if labels else replace(batch, labels=[], hits=[], descriptions=[]), spool)
            self.lines = self._make_lines(spool, self._choose_patterns(profile_of(dump), spool))
        self._fields.setdefault("TIMESTAMP", _now())

    def text(self) -> Iterator[str]:
        return (as_xml if self._as_xml else as_text)(self._fields, self.lines)

    def _clean_fields(self, meta: Mapping[str, str]) -> dict[str, str]:
        fields = {}
        for name, value in meta.items():
            if name not in ("FORMAT", *LINK_FIELDS):
                fields[name] = self._as_read(name, value)
                if fields[name] != " ".join(value.split()) or "\n" in value.strip():
                    self._findings.add("text-changed", f"{name} is written as {quoted(fields[name])}")
        return {name: value for name, value in fields.items() if value}

    def _as_read(self, name: str, value: str) -> str:
        """What a reader will make of a meta value."""
        value = normalize(value, nfkc=False)
        line = None if self._as_xml else grammar.read_meta_line(f"#{name}: {value}")
        return line[1].strip() if line else value

    def _put_aside(self, batch: Batch, spool: Spool[Batch]) -> None:
        batch.clean_texts(self._findings, nfkc=False)
        self._without_bars(batch)
        sources, targets = (
            self._proper_uris(batch.sources, self._ends[0]),
            self._proper_uris(batch.targets, self._ends[1]),
        )
        batch = replace(batch, sources=sources, targets=targets, lines=(), text="", repeats={})
        if not (all(sources.values) and all(targets.values)):
            batch = batch.without(
                row for row, ends in enumerate(zip(sources.values, targets.values, strict=True)) if not all(ends)
            )
        if len(batch):
            relations = {batch.relations} if isinstance(batch.relations, str) else set(batch.relations)
            if len(relations) == 1:
                batch.relations = min(relations)
            self._relations |= relations
            if len(self._shared_labels) < 2:
                self._shared_labels.update(batch.labels or [""])
            self._links += len(batch)
            spool.append(batch)

    def _replace_bars(self, batch: Batch, column: list[str]) -> None:
        if "|" not in "".join(column):
            return
        message = self._fields.get("MESSAGE", "")
        # A meta line may hold bars, so those that a template or MESSAGE puts there can stay.
        is_from_field = "|" in (message if column is batch.labels else self._fields.get("DESCRIPTION", ""))
        for row, text in enumerate(column):
            if "|" in text and not (is_from_field and (text == message or self._has_templates)):
                batch.report(self._findings, row, "text-changed", f"the bar in {quoted(text)} became {_BAR_IN_TEXT}")
                column[row] = text.replace("|", _BAR_IN_TEXT)

    @property
    def _has_templates(self) -> bool:
        return without_templates(self._fields) != self._fields

    def _proper_uris(self, uris: Uris, end: End) -> Uris:
        """The URIs as a reader would build them, and "" for those that it would refuse."""

        def report(code: str, message: str) -> None:
            # Whatever made the dump has already said that.
            if code != "bad-identifier":
                self._findings.add(code, message)

        return end.plain_column(uris) or Uris([end.finish(encode_reserved(uri), report) or "" for uri in uris.full()])

    def _choose_patterns(
        self, profile: Profile, spool: Spool[Batch]
    ) -> tuple[Abbreviation, Abbreviation | None, Abbreviation]:
        source = _given("PREFIX", profile, profile.sources.texts) or choose_source(spool, profile.sources.texts)
        target = _given("TARGET", profile, profile.targets.texts) or choose_target(spool, profile.targets.texts, source)
        for name, end in (("PREFIX", source), ("TARGET", target)):
            if not end.pattern.is_whole_uri:
                self._fields[name] = _spelling(end.pattern, name)

        described, relation = relation_of(profile.meta), None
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
        self, spool: Spool[Batch], ends: tuple[Abbreviation, Abbreviation | None, Abbreviation]
    ) -> list[str]:
        if "MESSAGE" not in self._fields and len(self._shared_labels) == 1 and (self._links > 1 or ends[1]):
            label = min(self._shared_labels)
            if label and not is_template(label) and self._as_read("MESSAGE", label) == label:
                self._fields["MESSAGE"] = label
        try:
            return Lines(self._fields, ends, self._findings, self._as_xml).of(spool)
        except TemplateMismatch as mismatch:
            message = f"the templates cannot produce the texts of {quoted(str(mismatch))}, so all texts are written out"
            self._findings.add("text-changed", message)
            self._fields = without_templates(self._fields)
            return Lines(self._fields, ends, self._findings, self._as_xml).of(map(self._without_bars, spool))

    def _without_bars(self, batch: Batch) -> Batch:
        for column in () if self._as_xml else (batch.labels, batch.descriptions):
            self._replace_bars(batch, column)
        return batch


def _given(name: str, profile: Profile, texts: tuple[str, ...]) -> Abbreviation | None:
    if name not in profile.given or name not in profile.meta:
        return None
    pattern = Pattern.parse(normalize(profile.meta[name]), name)
    return Abbreviation(replace(pattern, texts=texts) if any(texts) else pattern, name, allows_urls=True)


def _spelling(pattern: Pattern, name: str) -> str:
    """PREFIX is customarily written without its {ID}, and the oldest readers need it so."""
    is_simple = pattern == Pattern((pattern.texts[0], ""), (False,)) and pattern.texts[0].endswith(("/", "#", ":"))
    return pattern.texts[0] if name == "PREFIX" and is_simple else str(pattern)


def _now() -> str:
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if epoch and not (epoch.isdecimal() and len(epoch) <= 11):
        raise OptionError("SOURCE_DATE_EPOCH must be a number of seconds")
    return format_time(int(epoch) if epoch else time.time())
