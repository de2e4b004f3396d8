"""Giving links the texts that are said of the links themselves. These win over the texts of their targets."""

from collections.abc import Iterable, Iterator

from ...bulk.column_table import Columns
from ...model.columns import column_if_filled
from ..rows import Rows


def with_link_texts(links: Iterator[Rows], link_texts: Iterable[Columns]) -> Iterator[Rows]:
    """Yield a row for each line of texts that a link has."""
    lines: dict[tuple[str, str], list[tuple[str, ...]]] = {}
    for columns in link_texts:
        for row in zip(*columns, strict=True):
            lines.setdefault((row[0], row[1]), []).append(row[2:])
    for rows in links:
        assert rows.targets is not None and isinstance(rows.relations, str)
        blank = [""] * len(rows.sources)
        of_targets = zip(rows.labels or blank, rows.hits or blank, rows.descriptions or blank, strict=True)
        joined = []
        for source, target, fallback in zip(rows.sources, rows.targets, of_targets, strict=True):
            key = target, f"{source} {rows.relations}"
            for own in lines.get(key, [fallback]):
                joined.append((source, target, *(text or other for text, other in zip(own, fallback, strict=True))))
            if key in lines and not any(fallback):
                # A link that is stated again would give all its lines again.
                lines[key] = []
        if joined:
            sources, targets, *texts = map(list, zip(*joined, strict=True))
            labels, hits, descriptions = map(column_if_filled, texts)
            yield Rows(sources, targets, labels, hits, descriptions, rows.relations)
