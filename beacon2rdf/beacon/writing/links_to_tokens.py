"""Links to link lines, with as few tokens as will do."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, compress, groupby, repeat, zip_longest
from operator import eq

from ...fields.values import typed_value
from ...io.decoding import MAX_LINE
from ...model.chunks import chunked_by_size
from ...model.columns import Column, column_if_filled, column_to_text, column_with_text
from ...model.dump import SAMPLE_SIZE
from ...model.findings import Findings
from ...model.links import COUNT, Batch, Uris, has_counts
from ...model.text import quoted
from ...uris.encoding import is_http
from .labels_to_tokens import LabelsToTokens
from .patterns import Abbreviation, Ends

SEPARATOR = "\x1f"
"""The stand-in for the bar until a line is written. It sorts before all text, so that lines sort by source."""

_COUNT = re.compile(COUNT)


class TemplateMismatch(Exception):
    """MESSAGE or DESCRIPTION cannot produce some link's texts."""


class LinksToTokens:
    """Makes the lines of a dump whose patterns have been chosen."""

    def __init__(
        self,
        meta: Mapping[str, str],
        ends: Ends,
        findings: Findings,
        allows_bars: bool,
        has_doubted_labels: bool,
    ) -> None:
        self._source, self._relation, self._target = ends
        self._findings = findings
        self._has_doubted_labels = has_doubted_labels
        self._message = meta.get("MESSAGE", "")
        self._is_annotation = typed_value(meta, "ANNOTATION") is not None
        self._to_tokens = LabelsToTokens(meta, allows_bars)

    def of(self, batches: Iterable[Batch]) -> Iterator[Column]:
        """Yield the lines of the links, some at a time and in no order."""
        if self._to_tokens.has_template:
            rows = self._through_templates(row for batch in batches for row in self._rows(batch))
            for chunk in chunked_by_size(rows, SAMPLE_SIZE, lambda tokens: len("".join(tokens))):
                yield self._lines(*map(list, zip(*chunk, strict=True)))
        else:
            yield from chain.from_iterable(map(self._directly, batches))

    def _ends(self, batch: Batch) -> tuple[Column, Column, Column]:
        """The source, relation and target tokens."""
        relations = self._tokens(self._relation, Uris(batch.relation_column()), "RELATION") if self._relation else []
        return (
            self._tokens(self._source, batch.sources, "PREFIX"),
            relations,
            self._tokens(self._target, batch.targets, "TARGET"),
        )

    def _rows(self, batch: Batch) -> Iterator[tuple[str, ...]]:
        return zip(*(column or [""] * len(batch) for column in (*self._ends(batch), *batch.texts())), strict=True)

    def _tokens(self, abbreviation: Abbreviation, uris: Uris, field: str) -> Column:
        tokens = abbreviation.tokens(uris)
        if tokens is not uris.values and not all(tokens):
            uri = uris.at(tokens.index(None))
            message = f"{uri} cannot be written under {field} {abbreviation.pattern}; leave {field} to be inferred"
            raise self._findings.refusal("bad-pattern", message)
        return tokens  # type: ignore[return-value]

    def _directly(self, batch: Batch) -> Iterator[Column]:
        """Yield the lines of a dump without templates."""
        sources, relations, targets = self._ends(batch)
        labels, hits, descriptions = batch.texts()
        if self._message and self._message in labels:
            labels = column_if_filled([label if label != self._message else "" for label in labels])
        annotations = labels or hits
        if labels and hits:
            annotations = [label or count for label, count in zip(labels, hits, strict=True)]
        if relations:
            for text in filter(None, annotations):
                self._findings.add(
                    "text-changed", f"{quoted(text)} is left out: the second token has to name the relation"
                )
            yield self._lines(sources, relations, descriptions, targets)
            return
        self._report_labels_like_counts(labels, hits)
        yield self._lines(sources, annotations, descriptions, targets)
        if labels and hits:
            # One line cannot hold both, and two lines give the same triples.
            has_both = list(map(all, zip(labels, hits, strict=True)))
            yield self._lines(*(list(compress(column, has_both)) for column in (sources, hits, descriptions, targets)))

    def _report_labels_like_counts(self, labels: Column, hits: Column) -> None:
        if self._is_annotation or not has_counts(labels):
            return
        for label, count in zip_longest(labels, hits):
            if _COUNT.fullmatch(label) and label != count:
                self._findings.add("text-changed", f"the label {quoted(label)} will be read as a number of hits")

    def _through_templates(self, rows: Iterable[tuple[str, ...]]) -> Iterator[tuple[str, str, str, str]]:
        for (source, relation, target), group in groupby(rows, key=lambda row: row[:3]):
            tokens = self._to_tokens.tokens(source, target, tuple((row[3], row[4], row[5]) for row in group), relation)
            if tokens is None:
                raise TemplateMismatch(source)
            yield from ((source, label, description, target) for label, description in tokens)

    def _lines(self, sources: Column, labels: Column, descriptions: Column, targets: Column) -> Column:
        targets = self._needed_targets(sources, labels, targets)
        lines: Column
        if any(descriptions):
            rows = zip_longest(sources, labels, descriptions, targets, fillvalue="")
            lines = [_line_with_description(*row) for row in rows]
        else:
            lines = _lines_without_descriptions(sources, labels, targets)
        if _has_overlong_line(lines):
            raise self._findings.refusal("too-large", "a link would take more than 64 KiB; use --no-labels")
        return lines

    def _needed_targets(self, sources: Column, labels: Column, targets: Column) -> Column:
        """Return the target tokens, without those that equal their source.

        Such a token stays if a reader could otherwise take a URL in the line for the target, unless it may be one.
        """
        if self._target.pattern.is_whole_uri or not any(map(eq, sources, targets)):
            return targets
        if (sources is targets or sources == targets) and "://" not in column_to_text(sources) + "".join(labels):
            return []
        return [
            target if target != source or (is_http(label) and not self._has_doubted_labels) or is_http(source) else ""
            for source, label, target in zip(sources, labels or repeat(""), targets, strict=False)
        ]


def _line_with_description(source: str, label: str, description: str, target: str) -> str:
    if description:
        return SEPARATOR.join([source, label, description, target])
    return SEPARATOR.join([source, label, target]).rstrip(SEPARATOR)


def _lines_without_descriptions(sources: Column, labels: Column, targets: Column) -> Column:
    if not labels and not targets:
        return sources
    columns = [sources, labels or [""] * len(sources), targets] if targets else [sources, labels]
    lines = map(SEPARATOR.join, zip(*columns, strict=True))
    return column_with_text(lines if all(columns[-1]) else map(str.rstrip, lines, repeat(SEPARATOR)))


def _has_overlong_line(lines: Column) -> bool:
    # A character takes at most four bytes, and a line that long would leave some stretch of the text without a break.
    text, stretch = column_to_text(lines), MAX_LINE // 8
    may_be_long = any(text.find("\n", start, start + stretch) < 0 for start in range(0, len(text) - stretch, stretch))
    return may_be_long and max(len(line.encode()) for line in lines) >= MAX_LINE
