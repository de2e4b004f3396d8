"""From the label and description tokens, MESSAGE and DESCRIPTION to labels, hits and descriptions."""

import re
from collections.abc import Mapping
from itertools import zip_longest

from ..fields.values import typed_value
from ..model.columns import Column, column_if_filled
from ..model.errors import DumpError
from ..model.links import COUNT, are_counts, has_counts
from ..model.meta import PLACEHOLDER, is_template, relation_of
from ..model.text import normalize_all
from ..uris.pattern import has_expression

_MAX_FILLED = 8 << 20
_COUNT = re.compile(COUNT)


class TokensToLabels:
    """The rules of one dump for its label and description tokens."""

    def __init__(self, meta: Mapping[str, str], nfkc: bool = True) -> None:
        self.message = meta.get("MESSAGE", "")
        self.message_is_template = is_template(self.message)
        self.description = meta["DESCRIPTION"] if is_template(meta.get("DESCRIPTION", "")) else ""
        self.is_annotation = typed_value(meta, "ANNOTATION") is not None
        self.token_picks_relation = has_expression(relation_of(meta))
        self._nfkc = nfkc

    def apply(
        self, ids: Column, labels: Column, descriptions: Column, targets: Column
    ) -> tuple[Column, Column, Column]:
        """Take columns of normalised tokens, and return those of labels, hits and descriptions."""
        if not (labels or self.message or self.description):
            return [], [], descriptions
        blank = [""] * len(ids)
        filled = labels or blank
        tokens = {"id": ids, "label": filled, "hits": filled, "description": descriptions or blank, "target": targets}
        if self.description:
            descriptions = self._fill(self.description, tokens)
        messages = self._fill(self.message, tokens) if self.message_is_template else [self.message] * len(ids)
        texts, hits = self._labels_and_hits(labels, messages)
        return column_if_filled(texts), column_if_filled(hits), column_if_filled(descriptions)

    def _labels_and_hits(self, tokens: Column, messages: Column) -> tuple[Column, Column]:
        if self.token_picks_relation or not tokens:
            return messages, []
        if self.is_annotation:
            return [token or message for token, message in zip(tokens, messages, strict=True)], []
        hits, names = _split_counts(tokens)
        if self.message_is_template:
            # A template that gives the bare count adds nothing to the hits.
            return [message if message != count else "" for message, count in zip_longest(messages, hits)], hits
        if not names:
            return messages, hits
        if self.message:
            return [name or self.message for name in names], hits
        return names, hits

    def _fill(self, template: str, tokens: dict[str, Column]) -> Column:
        """Return the template filled in for each link."""
        size = len(tokens["id"])
        parts = PLACEHOLDER.split(template)
        columns: list[Column] = [[text] * size for text in parts]
        columns[1::2] = [["{"] * size if name == "bracket" else tokens[name] for name in parts[1::2]]
        if sum(sum(map(len, column)) for column in columns[1::2]) > _MAX_FILLED:
            raise DumpError("a template repeats its placeholders so often that the texts get too long", "too-large")
        return normalize_all(list(map("".join, zip(*columns, strict=True))), self._nfkc)


def _split_counts(labels: Column) -> tuple[Column, Column]:
    """Return the label tokens that are counts, and those that are not. A column without any is empty."""
    if are_counts(labels):
        return labels, []
    if not has_counts(labels):
        return [], labels
    hits = [label if _COUNT.fullmatch(label) else "" for label in labels]
    return hits, ["" if count else label for label, count in zip(labels, hits, strict=True)]
