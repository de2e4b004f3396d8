"""The label and description tokens that make a reader arrive at given labels, hits and descriptions."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from itertools import islice, product

from ...fields.values import label_predicate
from ...model.meta import PLACEHOLDER
from ...model.text import normalize, text_between
from ...model.vocabulary import DESCRIPTION
from ..tokens_to_labels import TokensToLabels

Texts = tuple[str, str, str]
"""A label, a count and a description."""

_MOST_TRIALS = 2000
_REMEMBERED = 512
_GAP = "\U0010fffd"


class LabelsToTokens:
    """Works back through the templates, and tries each guess on the reader's own rules."""

    def __init__(self, meta: Mapping[str, str], allows_bars: bool) -> None:
        self._allows_bars = allows_bars
        self._to_labels = to_labels = TokensToLabels(meta, nfkc=False)
        self._message = to_labels.message if to_labels.message_is_template else ""
        self._kinds = (0, 1, 0 if label_predicate(meta) == DESCRIPTION else 2)
        self.has_template = bool(self._message or to_labels.description)
        # Most templates have only {hits}, which few values fill for millions of links.
        is_reusable = not re.search(r"\{(?:id|target)\}", self._message + to_labels.description)
        self._for_any_link = lru_cache(_REMEMBERED)(partial(self._search, "", "")) if is_reusable else None

    def tokens(
        self, source: str, target: str, wanted: tuple[Texts, ...], label_token: str
    ) -> list[tuple[str, str]] | None:
        """A label and a description token for each line that links these two, or None if no tokens will do."""
        if self._for_any_link and len(wanted) == 1:
            return self._for_any_link(wanted, label_token)
        return self._search(source, target, wanted, label_token)

    def _search(
        self, source: str, target: str, wanted: Sequence[Texts], label_token: str
    ) -> list[tuple[str, str]] | None:
        if self._kinds[2] == 0:
            # The RDF did not say which of these texts were labels, so each may be either.
            wanted = [
                *wanted,
                *(("", "", label) for label, _, _ in wanted),
                *islice(((a, "", b) for a, _, _ in wanted for b, _, _ in wanted), _MOST_TRIALS),
            ]
        allowed = {(kind, text) for texts in wanted for kind, text in zip(self._kinds, texts, strict=True) if text}
        missing = set(allowed)
        # MESSAGE and a DESCRIPTION template may speak for a link that has no text of its own.
        spoken_for = {0: self._to_labels.message, 2: self._to_labels.description}
        free = {
            self._kinds[kind] for kind, field in spoken_for.items() if field and not any(row[kind] for row in wanted)
        }

        guesses = [self._guess({"id": source, "target": target}, texts, label_token) for texts in wanted]
        own = [pair for labels, descriptions in guesses for pair in product(labels, descriptions)]
        mixed = islice(product(*(dict.fromkeys(column) for column in zip(*own, strict=True))), _MOST_TRIALS)
        lines: list[tuple[str, str]] = []
        for label, description in [*own, *mixed] if len(wanted) > 1 else own:
            if "|" in label + description and not self._allows_bars:
                continue
            columns = self._to_labels.apply([source], [label], [description], [target])
            said = {
                (kind, column[0])
                for kind, column in zip(self._kinds, columns, strict=True)
                if column and kind not in free
            }
            if said <= allowed and (said & missing or not allowed):
                lines.append((label, description))
                missing -= said
                if not missing:
                    return lines
        return None

    def _guess(self, known: dict[str, str], texts: Texts, label_token: str) -> tuple[list[str], list[str]]:
        label, hits, description = texts
        filled = [(self._message, label), (self._to_labels.description, description)]
        is_own_label = label != self._to_labels.message and (not self._message or self._to_labels.is_annotation)
        labels = [label_token] if label_token else [hits] * bool(hits) + [label] * is_own_label
        descriptions = [""] if self._to_labels.description else [description, ""]

        def solved(name: str, other: str, values: list[str]) -> list[str]:
            found = (_solve(*pair, name, {**known, other: value}) for pair in filled for value in values)
            return list(filter(None, found))

        if not label_token:
            labels += [*solved("label", "description", descriptions), ""]
        if self._to_labels.description:
            descriptions += solved("description", "label", labels)
            labels += [] if label_token else solved("label", "description", descriptions)
        return list(dict.fromkeys(labels)), list(dict.fromkeys(descriptions))


def _solve(template: str, text: str, unknown: str, known: dict[str, str]) -> str | None:
    """The one token that turns the template into the text, given the others."""
    values = {**known, unknown: _GAP, "bracket": "{"}
    values["hits"] = values["label"]
    parts = normalize(PLACEHOLDER.sub(lambda match: values[match[1]], template), nfkc=False).split(_GAP)
    token = text_between(parts, text) if len(parts) > 1 else None
    return token if token and token == token.strip() else None
