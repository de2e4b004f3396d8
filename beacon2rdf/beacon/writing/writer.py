"""A dump to BEACON text or XML that every reader understands.

The links are cleaned and put aside, the patterns are inferred from all of them, and then the lines are made and sorted.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from ...bulk.column_table import Packed
from ...bulk.sorting import SortedLines
from ...bulk.spool import Spool
from ...fields.timestamps import with_timestamp
from ...io.write_options import WriteOptions
from ...model.columns import Column
from ...model.dump import SAMPLE_SIZE, Dump, DumpMetadata, metadata_of, take_batches
from ...model.links import Batch
from ...model.meta import is_template, relation_of, without_templates
from ...model.text import normalize, quoted
from ...model.vocabulary import SEE_ALSO
from ...uris.encoding import is_http
from ...uris.pattern import Pattern, has_expression
from ...uris.relations import resolve_relation
from .. import grammar
from .cleaning import ValueCleaner
from .links_to_tokens import LinksToTokens, TemplateMismatch
from .patterns import Abbreviation, Ends, choose_relation, choose_source, choose_target
from .spooled_batches import SpooledBatches
from .text_and_xml import as_text, as_xml

_LINKS_SAMPLED = 5_000_000
_DOUBTS_OF_PATTERNS = ("pattern-doubt", "pattern-ending")


class AbbreviatedDump:
    """A dump that is ready to be written, once. Its lines wait in the spool."""

    def __init__(self, dump: Dump, sorting: Spool[list[Packed]], xml: bool, options: WriteOptions) -> None:
        self.lines_written = 0
        self._sorting = sorting
        self._as_xml = xml
        self._findings = dump.findings
        self._cleaner = ValueCleaner(xml, metadata_of(dump).is_checked, dump.findings)
        self._relations: set[str] = set()
        self._shared_labels: set[str] = set()
        self._has_doubted_labels = False
        """Whether URLs were read as labels, and may be meant as targets. Such lines are written as they were."""
        self._may_be_doubted = not (xml or metadata_of(dump).is_generated)
        self._links = 0
        self._sample: list[tuple[str, str]] = []
        self._fields = self._cleaner.fields(dump.meta if options.labels else without_templates(dump.meta))
        if options.license:
            self._fields["LICENSE"] = options.license
        with Spool[Any]() as spool:
            batches = SpooledBatches(spool)
            for batch in take_batches(dump):
                wanted = batch if options.labels else replace(batch, labels=[], hits=[], descriptions=[])
                self._put_aside(self._cleaner.links(wanted, self._fields), batches)
            self._lines = self._make_lines(batches, self._choose_patterns(metadata_of(dump), batches))
        if not metadata_of(dump).is_generated:
            self._keep_word_of_missing_links()
        self._fields = with_timestamp(self._fields, metadata_of(dump))

    def _keep_word_of_missing_links(self) -> None:
        """A dump may say below its links that some are missing, and would otherwise look whole."""
        doubt = next((finding for finding in self._findings if finding.code == "maybe-incomplete"), None)
        if doubt and doubt.quote.startswith("#") and not {"ERROR", "COUNT"} & self._fields.keys():
            self._fields["ERROR"] = normalize(doubt.message)

    def text(self) -> Iterator[str]:
        return (as_xml if self._as_xml else as_text)(self._fields, self._counted())

    def _counted(self) -> Iterator[Column]:
        for lines in self._lines:
            self.lines_written += len(lines)
            yield lines

    def _put_aside(self, batch: Batch, batches: SpooledBatches) -> None:
        """Spool a batch, and note what the choice of patterns needs to know of it."""
        if not len(batch):
            return
        self._relations |= batch.distinct_relations()
        if len(self._shared_labels) < 2:
            self._shared_labels.update(batch.labels or [""])
        if self._links < _LINKS_SAMPLED:
            step = 1 if self._links < SAMPLE_SIZE else SAMPLE_SIZE
            self._sample += ((batch.sources.at(row), batch.targets.at(row)) for row in range(0, len(batch), step))
        if self._may_be_doubted and self._findings.counts["column-doubt"]:
            self._has_doubted_labels |= any(map(is_http, batch.labels))
        self._links += len(batch)
        batches.append(batch)

    def _choose_patterns(self, metadata: DumpMetadata, batches: SpooledBatches) -> Ends:
        """Choose PREFIX, TARGET and RELATION, and put them among the fields."""
        source_texts, target_texts = metadata.sources.texts, metadata.targets.texts
        # Under a better spelling, the doubt about a pattern would be gone and the links the same.
        is_doubted = not metadata.is_generated and any(self._findings.counts[code] for code in _DOUBTS_OF_PATTERNS)
        kept = metadata.given | ({"PREFIX", "TARGET"} if is_doubted else set())
        source = _given("PREFIX", kept, metadata, source_texts) or choose_source(batches.sources, source_texts)
        target = _given("TARGET", kept, metadata, target_texts)
        target = target or choose_target(batches.targets, target_texts, source, self._sample)
        for name, end in (("PREFIX", source), ("TARGET", target)):
            if not end.pattern.is_whole_uri:
                is_as_written = is_doubted and Pattern.parse(metadata.meta.get(name, "")) == end.pattern
                self._fields[name] = metadata.meta[name] if is_as_written else _spelling(end.pattern, name)
        return Ends(source, self._choose_relation(relation_of(metadata.meta)), target)

    def _choose_relation(self, described: str) -> Abbreviation | None:
        """Put RELATION among the fields, and return its abbreviation if it has to be a pattern."""
        relations = sorted(self._relations) or [described]
        if unusable := [name for name in relations if not resolve_relation(name)]:
            raise self._findings.refusal("bad-relation", f"the relation {quoted(unusable[0])} is not a URI")
        abbreviation = None
        if has_expression(described) and self._relations:
            abbreviation = choose_relation(relations, Pattern.parse(described).texts)
        elif len(relations) > 1:
            abbreviation = choose_relation(relations, None)
        relation = str(abbreviation.pattern) if abbreviation else resolve_relation(relations[0]) or SEE_ALSO
        # With a RELATION, a reader takes the dump for one that means its labels.
        if relation != SEE_ALSO or not self._has_doubted_labels:
            self._fields["RELATION"] = relation
        if relation != SEE_ALSO:
            self._fields["LINK"] = relation
        return abbreviation

    def _make_lines(self, batches: SpooledBatches, ends: Ends) -> SortedLines:
        if "MESSAGE" not in self._fields and (label := self._shared_label(ends)):
            self._fields["MESSAGE"] = label
        try:
            return self._sorted_lines(batches, ends)
        except TemplateMismatch as mismatch:
            message = f"the templates cannot produce the texts of {quoted(str(mismatch))}, so all texts are written out"
            self._findings.add("text-changed", message)
            self._fields = without_templates(self._fields)
            return self._sorted_lines((self._cleaner.without_bars(batch, self._fields) for batch in batches), ends)

    def _shared_label(self, ends: Ends) -> str:
        """Return the label that all links have, if MESSAGE can hold it and that saves something."""
        is_worth_it = self._links > 1 or ends.relation is not None
        if len(self._shared_labels) != 1 or not is_worth_it or self._has_doubted_labels:
            return ""
        (label,) = self._shared_labels
        return label if not is_template(label) and self._cleaner.as_read("MESSAGE", label) == label else ""

    def _sorted_lines(self, batches: Iterable[Batch], ends: Ends) -> SortedLines:
        ordered = SortedLines(self._sorting)
        to_tokens = LinksToTokens(self._fields, ends, self._findings, self._as_xml, self._has_doubted_labels)
        for lines in to_tokens.of(batches):
            ordered.add(lines)
        return ordered


def _given(name: str, kept: frozenset[str], metadata: DumpMetadata, texts: tuple[str, ...]) -> Abbreviation | None:
    """Return the abbreviation under a pattern that the user chose, which is not improved on."""
    if name not in kept or name not in metadata.meta:
        return None
    pattern = Pattern.parse(normalize(metadata.meta[name]), name)
    return Abbreviation(replace(pattern, texts=texts) if any(texts) else pattern, name, allows_urls=True)


def _spelling(pattern: Pattern, name: str) -> str:
    """Return the field's value. PREFIX is customarily written without its {ID}, and the oldest readers need it so."""
    start = pattern.texts[0]
    is_namespace = pattern == Pattern((start, ""), (False,)) and start.endswith(("/", "#", ":"))
    if name == "PREFIX" and is_namespace and grammar.find_glued_field(name, start) is None:
        return start
    return str(pattern)
