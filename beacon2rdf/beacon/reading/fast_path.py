"""The fast path: links from a run of lines at once.

Most lines need no work: no identifier in them needs normalising, encoding or repair. Each `UriBuilder` promises that
for the tokens that match a regular expression, its `SafeTokens`. We join those promises into one expression for a
line, and match it against a whole block. Splitting and slicing then turn the run that matched into columns, with no
Python call for a line.

A line that does not match takes the general path, and the search goes on after it. Labels take the same rules on
both paths, so the result is the general path's to the byte; a property test holds the two to that.
"""

import re
from functools import partial
from itertools import zip_longest

from ...model.links import Batch, Uris, text_column
from ...model.meta import relation_of
from ...model.text import normalize_all
from ...uris.builder import SAFE_TOKEN, SafeTokens
from .link_builder import LinkBuilder
from .token_roles import TokenRoles

SHORTEST_RUN = 8
"""Shorter runs cost more as a batch of their own than on the general path."""

_LABEL = r"\|[^|\n]*+"
_LABEL_WITHOUT_URL = r"\|(?![^|\n]*://)[^|\n]*+"
_ALL_BUT_SEPARATORS = bytes(byte for byte in range(256) if byte not in b"|\n")


class FastPath:
    """Finds runs of lines that need no work, and makes a batch of each."""

    def __init__(self, builder: LinkBuilder, roles: TokenRoles, source: SafeTokens, target: SafeTokens) -> None:
        self._builder = builder
        self._source = source
        self._target = target
        self._target_describes = roles.has_target_prefix
        self._line = partial(_line, source, target, roles.simple_widths)
        self._doubts_url_labels = roles.doubts_url_labels

    @classmethod
    def of(cls, builder: LinkBuilder, roles: TokenRoles) -> "FastPath | None":
        source, target = builder.source.safe_tokens, builder.target.safe_tokens
        if source and target and roles.simple_widths and not builder.relation:
            return cls(builder, roles, source, target)
        return None

    def find_run(self, text: str, position: int) -> tuple[int, int]:
        """Where the next run of plain lines starts and ends."""
        # Only a block with a URL in it pays for keeping URLs out of the labels.
        line = self._line(_LABEL_WITHOUT_URL if self._doubts_url_labels and "://" in text else _LABEL)
        start = re.compile(f"^(?:{line}\n){{{SHORTEST_RUN}}}", re.MULTILINE).search(text, position)
        run = start and re.compile(f"(?:{line}\n){{1,{self._builder.batch_rows}}}+").match(text, start.start())
        return run.span() if run else (len(text), len(text))

    def build(self, run: str, first_line: int) -> Batch:
        ids, labels, targets = _columns(run)
        descriptions = targets if self._target_describes else []
        if "" in targets:
            targets = [target or source for source, target in zip(ids, targets, strict=True)]
        targets = targets or ids
        batch = Batch(Uris(ids, *self._source[1:]), relation_of(self._builder.meta), Uris(targets, *self._target[1:]))
        batch.lines, batch.text = range(first_line, first_line + len(ids)), run
        labels = text_column(normalize_all(labels, self._builder.nfkc))
        return self._builder.finish(batch, ids, labels, descriptions, targets)


def _line(source: SafeTokens, target: SafeTokens, widths: range, label: str) -> str:
    own_target = rf"{label}\|{target.regex}"
    if 1 not in widths:
        return source.regex + own_target
    # Without a target token the source stands in, so it must be plain at both ends.
    always_fits = target.regex == SAFE_TOKEN and source.before and "/" not in source.regex
    start = source.regex if always_fits else rf"(?={target.regex}[|\n]){source.regex}"
    # Alternatives are matched faster than optional groups.
    third = rf"(?:|\|(?:{target.regex}|))" if 3 in widths else ""
    return f"{start}(?:|{label}{third})" if 2 in widths else start


def _columns(run: str) -> list[list[str]]:
    if "|" not in run:
        return [run[:-1].split("\n"), [], []]
    separators = run.encode().translate(None, _ALL_BUT_SEPARATORS)
    width = separators.index(b"\n") + 1
    if separators == separators[:width] * (len(separators) // width):
        tokens = run[:-1].replace("\n", "|").split("|")
        columns = [tokens[column::width] for column in range(width)]
    else:
        columns = list(map(list, zip_longest(*(line.split("|") for line in run[:-1].split("\n")), fillvalue="")))
    return [*columns, []][:3]
