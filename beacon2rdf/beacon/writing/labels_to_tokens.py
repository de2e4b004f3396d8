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

LineTexts = tuple[str, str, str]
"""A label, a count and a description."""

_MOST_TRIALS = 2000
_REMEMBERED = 512
_GAP = "\U0010fffd"


class LabelsToTokens:
    """Finds tokens by working back through the templates, and tries each guess on the reader's own rules."""

    def __init__(self, meta: Mapping[str, str], allows_bars: bool) -> None:
        self._allows_bars = allows_bars
        self._to_labels = to_labels = TokensToLabels(meta, nfkc=False)
        self._message = to_labels.message if to_labels.message_is_template else ""
        # Under this ANNOTATION, a label and a description give the same triple.
        self._are_texts_alike = label_predicate(meta) == DESCRIPTION
        self._kinds = ("label", "hits", "label" if self._are_texts_alike else "description")
        self.has_template = bool(self._message or to_labels.description)
        # Most templates have only {hits}, which few values fill for millions of links.
        is_reusable = not re.search(r"\{(?:id|target)\}", self._message + to_labels.description)
        self._for_any_link = lru_cache(_REMEMBERED)(partial(self._search, "", "")) if is_reusable else None

    def tokens(
        self, source: str, target: str, wanted: tuple[LineTexts, ...], label_token: str
    ) -> list[tuple[str, str]] | None:
        """Return a label and a description token for each line that links these two, or None if none will do."""
        if self._for_any_link and len(wanted) == 1:
            return self._for_any_link(wanted, label_token)
        return self._search(source, target, wanted, label_token)

    def _search(
        self, source: str, target: str, wanted: Sequence[LineTexts], label_token: str
    ) -> list[tuple[str, str]] | None:
        """Pick lines that say nothing but wanted texts, until all of these are said."""
        if self._are_texts_alike:
            wanted = _in_either_role(wanted)
        allowed = {(kind, text) for texts in wanted for kind, text in zip(self._kinds, texts, strict=True) if text}
        missing, ignored = set(allowed), self._kinds_left_to_fields(wanted)
        lines: list[tuple[str, str]] = []
        for label, description in self._candidates({"id": source, "target": target}, wanted, label_token):
            columns = self._to_labels.apply([source], [label], [description], [target])
            pairs = zip(self._kinds, columns, strict=True)
            said = {(kind, column[0]) for kind, column in pairs if column and kind not in ignored}
            is_of_use = bool(said & missing) or not allowed
            if said <= allowed and is_of_use:
                lines.append((label, description))
                missing -= said
                if not missing:
                    return lines
        return None

    def _kinds_left_to_fields(self, wanted: Sequence[LineTexts]) -> set[str]:
        """Return the kinds of text that the link lacks, and that MESSAGE or a DESCRIPTION template may supply."""
        label_kind, _, description_kind = self._kinds
        kinds = set()
        if self._to_labels.message and not any(label for label, _, _ in wanted):
            kinds.add(label_kind)
        if self._to_labels.description and not any(description for _, _, description in wanted):
            kinds.add(description_kind)
        return kinds

    def _candidates(self, ends: dict[str, str], wanted: Sequence[LineTexts], label_token: str) -> list[tuple[str, str]]:
        """Return the pairs of tokens to try: the guesses for each set of texts, and then mixtures of those."""
        pairs = [pair for texts in wanted for pair in product(*self._guess(ends, texts, label_token))]
        if len(wanted) > 1:
            labels, descriptions = (dict.fromkeys(column) for column in zip(*pairs, strict=True))
            pairs += islice(product(labels, descriptions), _MOST_TRIALS)
        return [pair for pair in pairs if self._allows_bars or "|" not in "".join(pair)]

    def _guess(self, ends: dict[str, str], texts: LineTexts, label_token: str) -> tuple[list[str], list[str]]:
        """Return the label tokens and the description tokens that might give these texts."""
        label, hits, description = texts
        description_template = self._to_labels.description
        filled_templates = [(self._message, label), (description_template, description)]

        def solve_for(unknown: str, other: str, other_values: list[str]) -> list[str]:
            solutions = (
                _solve(template, text, unknown, {**ends, other: value})
                for template, text in filled_templates
                for value in other_values
            )
            return list(filter(None, solutions))

        descriptions = [""] if description_template else [description, ""]
        labels = [label_token]
        if not label_token:
            labels = [*self._literal_labels(label, hits), *solve_for("label", "description", descriptions), ""]
        if description_template:
            descriptions += solve_for("description", "label", labels)
            if not label_token:
                labels += solve_for("label", "description", descriptions)
        return list(dict.fromkeys(labels)), list(dict.fromkeys(descriptions))

    def _literal_labels(self, label: str, hits: str) -> list[str]:
        """Return the hits and the label, as far as a reader would take them as they stand."""
        tokens = [hits] if hits else []
        bypasses_template = not self._message or self._to_labels.is_annotation
        if bypasses_template and label != self._to_labels.message:
            tokens.append(label)
        return tokens


def _in_either_role(wanted: Sequence[LineTexts]) -> list[LineTexts]:
    """Add the readings in which labels are descriptions, since the RDF did not say which text was which."""
    labels = [label for label, _, _ in wanted]
    as_descriptions = [("", "", label) for label in labels]
    as_both = [(label, "", other) for label, other in islice(product(labels, labels), _MOST_TRIALS)]
    return [*wanted, *as_descriptions, *as_both]


def _solve(template: str, text: str, unknown: str, known: dict[str, str]) -> str | None:
    """Return the one token that turns the template into the text, given the other tokens."""
    values = {**known, unknown: _GAP, "bracket": "{"}
    values["hits"] = values["label"]
    parts = normalize(PLACEHOLDER.sub(lambda match: values[match[1]], template), nfkc=False).split(_GAP)
    token = text_between(parts, text) if len(parts) > 1 else None
    return token if token and token == token.strip() else None
