"""Which token of a link line is which. This is where the three generations of the format differ."""

import re
from collections.abc import Iterator, Sequence
from itertools import compress, count
from operator import not_
from typing import NamedTuple

from ...model.findings import Findings, Report
from ...model.links import COUNT
from ...model.options import DUMP_COLUMNS
from ...model.text import quoted
from ...uris.encoding import is_http, looks_like_uri
from ..grammar import Line
from .checked_header import CheckedHeader
from .repairs.alternative_target import split_identifiers
from .repairs.bars_in_urls import usual_url_width, with_url_joined
from .repairs.missing_prefix import is_gnd_format


class Tokens(NamedTuple):
    """The tokens of one link line, by role."""

    source: str
    label: str = ""
    description: str = ""
    target: str = ""


class TokenRoles:
    """Gives each token of a line its role, as the header and the sample decide."""

    def __init__(self, fields: CheckedHeader, written_target: str, columns: Sequence[str] | None) -> None:
        self._columns = columns
        self._has_target = not fields.target.is_whole_uri
        self._has_target_prefix = fields.target_prefix is not None
        self._is_2011 = is_gnd_format(fields.format) and self._has_target
        self._targets_are_rare = False
        self._is_2017 = fields.format == "BEACON"
        self._fourth_is_rare = False
        # The 2012 draft needs no FORMAT, and shows itself by LINK or by a template.
        is_2012 = "LINK" in fields.meta or any("{description}" in value for value in fields.meta.values())
        self._has_four_tokens = fields.format != "BEACON" and bool(fields.format or is_2012)
        self._has_alternative = fields.alternative is not None
        self._url_width = 0
        self._doubts_url_labels = self._has_target and not fields.relation and "ANNOTATION" not in fields.meta
        self._announces_targets = (self._has_target_prefix and not self._has_target) or (
            "TARGETID}" in written_target.upper()
        )

    def arrange(self, tokens: list[str], report: Report) -> Tokens | None:
        """Name the normalised tokens of one line."""
        named = self._by_columns(tokens, report) if self._columns else self._by_position(tokens, report)
        if named and self._has_alternative:
            source, alternative = split_identifiers(named.source)
            return named._replace(source=source, target=named.target or alternative)
        return named

    def _by_columns(self, tokens: list[str], report: Report) -> Tokens:
        columns = self._columns or ()
        if surplus := "|".join(tokens[len(columns) :]).strip("|"):
            report(
                "column-doubt",
                f"--columns names no role for {quoted(surplus)}, which was left out; skip a token with -",
            )
        named = dict(zip(columns, tokens, strict=False))
        return Tokens(*(named.get(name, "") for name in DUMP_COLUMNS))

    def _by_position(self, tokens: list[str], report: Report) -> Tokens | None:
        if len(tokens) > self._url_width > 0:
            tokens = with_url_joined(tokens, self._url_width, report)
        while len(tokens) > (4 if self._has_target else 1) and not tokens[-1]:
            tokens = tokens[:-1]
        match tokens:
            case [source]:
                return Tokens(source)
            case [source, second]:
                is_target = self._announces_targets or (not self._has_target and looks_like_uri(second))
                if not is_target and self._doubts_url_labels and is_http(second):
                    cure = "if it is the target, put two bars before it"
                    report("column-doubt", f"{quoted(second)} is read as the label, since TARGET is set; {cure}")
                return Tokens(source, target=second) if is_target else Tokens(source, second)
            case [source, label, third] if self._has_alternative:
                return Tokens(source, label, "", third)
            case [source, label, third] if self._has_target_prefix:
                return Tokens(source, label, third, third)
            case [source, label, third] if self._is_2011 and label and not is_http(third):
                return Tokens(source, label, third)
            case [source, label, target]:
                if self._targets_are_rare and " " in target and not is_http(target):
                    cause = "is a line break missing, or is there a bar in the label?"
                    report("column-doubt", f"{quoted(target)} is read as the target, unlike in other lines; {cause}")
                return Tokens(source, label, "", target)
            case [source, label, description, target]:
                if not self._has_four_tokens:
                    report("four-tokens", "read as source|label|description|target; other readers ignore the fourth")
                if self._fourth_is_rare:
                    report("column-doubt", "the line has four tokens, unlike most; is there a bar in the label?")
                return Tokens(source, label, description, target)
        report("too-many-tokens", f"the line has {len(tokens)} tokens, and at most four have a meaning")
        return None

    def simple_widths(self, typical: int) -> range:
        """The numbers of tokens that `name_columns` can name in one block, given that of a typical line."""
        if self._columns or self._has_alternative:
            return range(0)
        if not self._has_target:
            return range(2, 3) if typical == 2 else range(3, 4)
        if self._announces_targets:
            return range(1, 2)
        return range(1, 3) if self._is_2011 or self._has_target_prefix else range(1, 4)

    def name_columns(self, columns: list[list[str]]) -> tuple[list[str], list[str], list[str], list[str]]:
        """As `arrange` does with each line's tokens, but for the `doubtful_rows`."""
        sources, second, third = [*columns, [], []][:3]
        if not self._has_target and not third:
            return sources, [], [], second
        return sources, second, third if self._has_target_prefix else [], third

    def doubtful_rows(self, labels: list[str], targets: list[str]) -> Iterator[int]:
        if self._doubts_url_labels and "://" in "".join(labels):
            yield from compress(count(), map(is_http, labels))
        if self._targets_are_rare and " " in "".join(targets):
            yield from compress(count(), (" " in target for target in targets))
        if not self._has_target and not all(targets):
            yield from compress(count(), map(not_, targets))

    def doubt_columns(self, sample: Sequence[tuple[Line, list[str]]], findings: Findings) -> None:
        """Learn whether target tokens are usual, and report a sample that reads id|count|Surname, Name."""
        with_fourth = sum(1 for _, tokens in sample if len(tokens) > 3)
        self._fourth_is_rare = self._is_2017 and 2 * with_fourth < len(sample)
        if not self._has_target:
            self._url_width = usual_url_width([tokens for _, tokens in sample])
        if self._columns or not self._has_target or self._is_2011 or self._has_target_prefix or self._has_alternative:
            return
        self._targets_are_rare = 100 * sum(1 for _, tokens in sample if any(tokens[2:])) <= len(sample)
        doubtful = [
            (line, tokens[2])
            for line, tokens in sample
            if len(tokens) == 3 and re.fullmatch(COUNT, tokens[1]) and "," in tokens[2] and not is_http(tokens[2])
        ]
        if 2 * len(doubtful) > len(sample):
            line, name = doubtful[0]
            message = f"{quoted(name)} is read as the target; if it is a name, use --columns source,label,description"
            findings.add("column-doubt", message, *line)
