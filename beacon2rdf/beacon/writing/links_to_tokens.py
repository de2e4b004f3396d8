"""Links to link lines, with as few tokens as will do."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, compress, groupby, repeat, zip_longest
from operator import eq

from ...fields.values import typed_value
from ...io.decoding import MAX_LINE
from ...model.chunks import chunked_by_size
from ...model.columns import column_if_filled
from ...model.dump import SAMPLE_SIZE
from ...model.findings import Findings
from ...model.links import COUNT, Batch, Uris, has_counts
from ...model.text import quoted
from ...uris.encoding import is_http
from ..tokens_to_labels import Column
from .labels_to_tokens import LabelsToTokens
from .patterns import Abbreviation

SEPARATOR = "\x1f"
"""Stands for the bar until a line is written. It sorts before all text, so that lines sort by source."""

_COUNT = re.compile(COUNT)


class TemplateMismatch(Exception):
    """MESSAGE or DESCRIPTION cannot produce some link's texts."""


class LinksToTokens:
    """Makes the lines of a dump whose patterns have been chosen."""

    def __init__(
        self,
        meta: Mapping[str, str],
        ends: tuple[Abbreviation, Abbreviation | None, Abbreviation],
        findings: Findings,
        allows_bars: bool,
    ) -> None:
        self._source, self._relation, self._target = ends
        self._findings = findings
        self._message = meta.get("MESSAGE", "")
        self._is_annotation = typed_value(meta, "ANNOTATION") is not None
        self._to_tokens = LabelsToTokens(meta, allows_bars)

    def of(self, batches: Iterable[Batch]) -> Iterator[list[str]]:
        """Some lines at a time, in no order."""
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
        if not all(tokens):
            uri = uris.at(tokens.index(None))
            message = f"{uri} cannot be written under {field} {abbreviation.pattern}; leave {field} to be inferred"
            raise self._findings.refusal("bad-pattern", message)
        return tokens  # type: ignore[return-value]

    def _directly(self, batch: Batch) -> Iterator[list[str]]:
        (sources, relations, targets), (labels, hits, descriptions) = self._ends(batch), batch.texts()
        if self._message and self._message in labels:
            labels = column_if_filled([label if label != self._message else "" for label in labels])
        either = (
            [label or count for label, count in zip(labels, hits, strict=True)] if labels and hits else labels or hits
        )
        for text in filter(None, either) if relations else ():
            self._findings.add("text-changed", f"{quoted(text)} is left out: the second token has to name the relation")
        if not relations and not self._is_annotation and has_counts(labels):
            for label, count in zip_longest(labels, hits):
                if _COUNT.fullmatch(label) and label != count:
                    self._findings.add("text-changed", f"the label {quoted(label)} will be read as a number of hits")
        yield self._lines(sources, relations or either, descriptions, targets)
        if labels and hits and not relations:
            # One line cannot hold both, and two lines give the same triples.
            has_both = list(map(min, labels, hits))
            yield self._lines(*(list(compress(column, has_both)) for column in (sources, hits, descriptions, targets)))

    def _through_templates(self, rows: Iterable[tuple[str, ...]]) -> Iterator[tuple[str, str, str, str]]:
        for (source, relation, target), group in groupby(rows, key=lambda row: row[:3]):
            tokens = self._to_tokens.tokens(source, target, tuple((row[3], row[4], row[5]) for row in group), relation)
            if tokens is None:
                raise TemplateMismatch(source)
            yield from ((source, label, description, target) for label, description in tokens)

    def _lines(self, sources: Column, labels: Column, descriptions: Column, targets: Column) -> list[str]:
        targets = self._needed_targets(sources, labels, targets)
        blank = [""] * len(sources)
        if any(descriptions):
            rows = zip(sources, labels or blank, descriptions, targets or blank, strict=True)
            lines = [
                SEPARATOR.join(row) if row[2] else SEPARATOR.join([*row[:2], row[3]]).rstrip(SEPARATOR) for row in rows
            ]
        else:
            columns = [sources, labels or blank, targets] if targets else [sources, labels] if labels else [sources]
            lines = list(map(SEPARATOR.join, zip(*columns, strict=True))) if columns[1:] else sources
            lines = lines if all(columns[-1]) else list(map(str.rstrip, lines, repeat(SEPARATOR)))
        # A character takes at most four bytes.
        if max(map(len, lines), default=0) > MAX_LINE // 4 and max(len(line.encode()) for line in lines) >= MAX_LINE:
            raise self._findings.refusal("too-large", "a link would take more than 64 KiB; use --no-labels")
        return lines

    def _needed_targets(self, sources: Column, labels: Column, targets: Column) -> Column:
        """A target that equals its source is left out, unless a reader could then take a URL for it."""
        if self._target.pattern.is_whole_uri or not any(map(eq, sources, targets)):
            return targets
        if sources == targets and "://" not in "".join(sources) + "".join(labels):
            return []
        return [
            target if target != source or is_http(label) or is_http(source) else ""
            for source, label, target in zip(sources, labels or repeat(""), targets, strict=False)
        ]
