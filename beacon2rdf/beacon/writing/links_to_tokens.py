"""Links to link lines, with as few tokens as will do."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from operator import itemgetter

from ...fields.values import typed_value
from ...io.decoding import MAX_LINE
from ...model.findings import Findings
from ...model.links import COUNT, Batch, Uris
from ...model.text import quoted
from ...uris.encoding import is_http
from .labels_to_tokens import LabelsToTokens
from .patterns import Abbreviation

SEPARATOR = "\x1f"
"""Stands for the bar until a line is written. It sorts before all text, so that lines sort by source."""

_COUNT = re.compile(COUNT)

_Row = tuple[str, str, str, str, str, str]
"""The source, relation and target token; the label, hits and description."""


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

    def of(self, batches: Iterable[Batch]) -> list[str]:
        """Sorted, and each once."""
        rows = (row for batch in batches for row in self._rows(batch))
        tokens = self._through_templates(rows) if self._to_tokens.has_template else self._directly(rows)
        may_omit_target = not self._target.pattern.is_whole_uri
        lines = []
        for source, label, description, target in tokens:
            if (
                target == source
                and may_omit_target
                and not (":" in label and is_http(label))
                and ("/" not in source or not is_http(source))
            ):
                target = ""
            if description:
                lines.append(f"{source}\x1f{label}\x1f{description}\x1f{target}")
            elif target:
                lines.append(f"{source}\x1f{label}\x1f{target}")
            else:
                lines.append(f"{source}\x1f{label}" if label else source)
        # A character takes at most four bytes.
        if max(map(len, lines), default=0) > MAX_LINE // 4 and max(len(line.encode()) for line in lines) >= MAX_LINE:
            raise self._findings.refusal("too-large", "a link would take more than 64 KiB; use --no-labels")
        lines.sort()
        return list(map(itemgetter(0), groupby(lines)))

    def _rows(self, batch: Batch) -> Iterator[_Row]:
        blank = [""] * len(batch)
        return zip(
            self._tokens(self._source, batch.sources, "PREFIX"),
            self._tokens(self._relation, Uris(batch.relation_column()), "RELATION") if self._relation else blank,
            self._tokens(self._target, batch.targets, "TARGET"),
            batch.labels or blank,
            batch.hits or blank,
            batch.descriptions or blank,
            strict=True,
        )

    def _tokens(self, abbreviation: Abbreviation, uris: Uris, field: str) -> Sequence[str]:
        tokens = abbreviation.tokens(uris)
        if not all(tokens):
            uri = uris.at(tokens.index(None))
            message = f"{uri} cannot be written under {field} {abbreviation.pattern}; leave {field} to be inferred"
            raise self._findings.refusal("bad-pattern", message)
        return tokens  # type: ignore[return-value]

    def _directly(self, rows: Iterable[_Row]) -> Iterator[tuple[str, str, str, str]]:
        for source, relation, target, label, hits, description in rows:
            if label == self._message:
                label = ""
            if relation:
                if label or hits:
                    message = f"{quoted(label or hits)} is left out: the second token has to name the relation"
                    self._findings.add("text-changed", message)
                yield source, relation, description, target
                continue
            if label and label[0] <= "9" and _COUNT.fullmatch(label) and label != hits and not self._is_annotation:
                self._findings.add("text-changed", f"the label {quoted(label)} will be read as a number of hits")
            if label and hits:
                # One line cannot hold both, and two lines give the same triples.
                yield source, hits, description, target
            yield source, label or hits, description, target

    def _through_templates(self, rows: Iterable[_Row]) -> Iterator[tuple[str, str, str, str]]:
        for (source, relation, target), group in groupby(rows, key=lambda row: row[:3]):
            tokens = self._to_tokens.tokens(source, target, [row[3:] for row in group], relation)
            if tokens is None:
                raise TemplateMismatch(source)
            yield from ((source, label, description, target) for label, description in tokens)
