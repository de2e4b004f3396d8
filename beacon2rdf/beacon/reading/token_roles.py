"""Which token of a link line is which. This is where the three generations of the format differ."""

import re
from collections.abc import Iterator, Sequence
from itertools import compress, count
from operator import not_
from typing import NamedTuple

from ...model.columns import Column
from ...model.findings import Findings, Report
from ...model.links import COUNT
from ...model.meta import Meta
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


def _looks_like_2012(meta: Meta) -> bool:
    """Whether the dump shows the 2012 draft, which needs no FORMAT, by LINK or by a template."""
    return "LINK" in meta or any("{description}" in value for value in meta.values())


class TokenRoles:
    """Gives each token of a line its role, as the header and the sample decide."""

    def __init__(self, fields: CheckedHeader, written_target: str, columns: Sequence[str] | None) -> None:
        self._columns = columns
        self._has_target = not fields.target.is_whole_uri
        self._has_target_prefix = fields.target_prefix is not None
        self._has_alternative = fields.alternative is not None
        self._is_2011 = is_gnd_format(fields.format) and self._has_target
        self._is_2017 = fields.format == "BEACON"
        self._allows_four_tokens = not self._is_2017 and bool(fields.format or _looks_like_2012(fields.meta))
        self._doubts_url_labels = self._has_target and not fields.relation and "ANNOTATION" not in fields.meta
        has_only_target_prefix = self._has_target_prefix and not self._has_target
        self._second_is_target = has_only_target_prefix or "TARGETID}" in written_target.upper()
        # The sample decides these.
        self._targets_are_rare = False
        self._fourth_is_rare = False
        self._url_width = 0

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
        if self._url_width and len(tokens) > self._url_width:
            tokens = with_url_joined(tokens, self._url_width, report)
        fewest = 4 if self._has_target else 1
        while len(tokens) > fewest and not tokens[-1]:
            tokens = tokens[:-1]
        match tokens:
            case [source]:
                return Tokens(source)
            case [source, second]:
                return self._of_two(source, second, report)
            case [source, label, third]:
                return self._of_three(source, label, third, report)
            case [source, label, description, target]:
                self._report_fourth(report)
                return Tokens(source, label, description, target)
        report("too-many-tokens", f"the line has {len(tokens)} tokens, and at most four have a meaning")
        return None

    def _of_two(self, source: str, second: str, report: Report) -> Tokens:
        if self._second_is_target or (not self._has_target and looks_like_uri(second)):
            return Tokens(source, target=second)
        if self._doubts_url_labels and is_http(second):
            cure = "if it is the target, put two bars before it"
            report("column-doubt", f"{quoted(second)} is read as the label, since TARGET is set; {cure}")
        return Tokens(source, label=second)

    def _of_three(self, source: str, label: str, third: str, report: Report) -> Tokens:
        if self._has_alternative:
            return Tokens(source, label, target=third)
        if self._has_target_prefix:
            return Tokens(source, label, description=third, target=third)
        if self._is_2011 and label and not is_http(third):
            return Tokens(source, label, description=third)
        if self._targets_are_rare and " " in third and not is_http(third):
            cause = "is a line break missing, or is there a bar in the label?"
            report("column-doubt", f"{quoted(third)} is read as the target, unlike in other lines; {cause}")
        return Tokens(source, label, target=third)

    def _report_fourth(self, report: Report) -> None:
        if not self._allows_four_tokens:
            report("four-tokens", "read as source|label|description|target; other readers ignore the fourth")
        if self._fourth_is_rare:
            report("column-doubt", "the line has four tokens, unlike most; is there a bar in the label?")

    def simple_widths(self, typical: int) -> range:
        """The numbers of tokens that `name_columns` can name in one block, given that of a typical line."""
        if self._columns or self._has_alternative:
            return range(0)
        if not self._has_target:
            return range(2, 3) if typical == 2 else range(3, 4)
        if self._second_is_target:
            return range(1, 2)
        return range(1, 3) if self._is_2011 or self._has_target_prefix else range(1, 4)

    def name_columns(self, columns: list[Column]) -> tuple[Column, Column, Column, Column]:
        """Return the sources, labels, descriptions and targets, as `arrange` would for all but the `doubtful_rows`."""
        sources, second, third = [*columns, [], []][:3]
        if not self._has_target and not third:
            return sources, [], [], second
        descriptions = third if self._has_target_prefix else []
        return sources, second, descriptions, third

    def doubtful_rows(self, labels: Column, targets: Column) -> Iterator[int]:
        """Yield the rows in which `arrange` might find a doubt or other roles."""
        if self._doubts_url_labels and "://" in "".join(labels):
            yield from compress(count(), map(is_http, labels))
        if self._targets_are_rare and " " in "".join(targets):
            yield from compress(count(), (" " in target for target in targets))
        if not self._has_target and not all(targets):
            yield from compress(count(), map(not_, targets))

    def learn_from_sample(self, sample: Sequence[tuple[Line, list[str]]], findings: Findings) -> None:
        """Learn which shapes of line are usual in this dump, so that others can be doubted."""
        rows = [tokens for _, tokens in sample]
        self._fourth_is_rare = self._is_2017 and 2 * sum(1 for tokens in rows if len(tokens) > 3) < len(rows)
        if not self._has_target:
            self._url_width = usual_url_width(rows)
            return
        third_may_be_other = self._is_2011 or self._has_target_prefix or self._has_alternative
        if not self._columns and not third_may_be_other:
            self._targets_are_rare = 100 * sum(1 for tokens in rows if any(tokens[2:])) <= len(rows)
            _doubt_names_as_targets(sample, findings)


def _doubt_names_as_targets(sample: Sequence[tuple[Line, list[str]]], findings: Findings) -> None:
    """Report a sample that mostly reads id|count|Surname, Name."""
    doubtful = [(line, tokens[2]) for line, tokens in sample if _is_count_and_name(tokens)]
    if 2 * len(doubtful) > len(sample):
        line, name = doubtful[0]
        message = f"{quoted(name)} is read as the target; if it is a name, use --columns source,label,description"
        findings.add("column-doubt", message, *line)


def _is_count_and_name(tokens: list[str]) -> bool:
    if len(tokens) != 3 or not re.fullmatch(COUNT, tokens[1]):
        return False
    return "," in tokens[2] and not is_http(tokens[2])
