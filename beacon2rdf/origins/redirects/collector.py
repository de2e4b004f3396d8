"""Pairs of an old and a new identifier, and the end of each chain."""

import re
from collections import Counter

from ...model.redirects import AMBIGUOUS, DELETED, IN_A_CIRCLE, NO_SUCCESSOR, WHOLE_URIS
from ...uris.authorities import GND, authority_spelt_in
from ...uris.encoding import host, is_http

_GND_URI = re.compile(rf"https?://d-nb\.info/gnd/({GND.identifier})")

Identifier = tuple[str, str]
"""An authority's prefix and a bare identifier, or `WHOLE_URIS` and a URI."""


def identifier_spelt_in(text: str) -> Identifier | None:
    if usual := _GND_URI.fullmatch(text):
        return GND.prefix, usual[1]
    if authority := authority_spelt_in(text):
        bare = authority.read(text)
        return (authority.prefix, bare) if bare else None
    return (WHOLE_URIS, text) if is_http(text) else None


def are_alike(old: Identifier, new: Identifier) -> bool:
    """Whether both are of one authority, so that one can take the other's place."""
    return old[0] == new[0] and (old[0] != WHOLE_URIS or host(old[1]) == host(new[1]))


class RedirectCollector:
    """The redirects of all files."""

    def __init__(self) -> None:
        self.added = 0
        self.others: Counter[str] = Counter()
        """What the current file holds that is no redirect."""
        self._successors: dict[str, dict[str, str]] = {}
        self._further: dict[Identifier, set[str]] = {}
        """The successors of an identifier that has more than one."""

    def add(self, old: Identifier | None, new: Identifier | None) -> None:
        if not old or not new or old == new:
            return
        if not are_alike(old, new):
            self.others[f"links from {old[0] or host(old[1])} to {new[0] or host(new[1])}"] += 1
            return
        self.added += 1
        successors = self._successors.setdefault(old[0], {})
        first = successors.setdefault(old[1], new[1])
        if first == DELETED:
            successors[old[1]] = new[1]
        elif first != new[1]:
            self._further.setdefault(old, {first}).add(new[1])

    def add_deletion(self, old: Identifier | None) -> None:
        if old:
            self.added += 1
            self._successors.setdefault(old[0], {}).setdefault(old[1], DELETED)

    def resolved(self) -> dict[str, dict[str, str]]:
        """Return the last successor of each identifier."""
        for (prefix, old), candidates in self._further.items():
            successors = self._successors[prefix]
            # An older list may name a successor that has since been merged into the one that a newer list names.
            ends = {_chain_from(candidate, successors)[-1] for candidate in candidates}
            successors[old] = ends.pop() if len(ends) == 1 else AMBIGUOUS
        for successors in self._successors.values():
            for old in [old for old, new in successors.items() if new in successors]:
                *links, end = _chain_from(old, successors)
                successors.update(dict.fromkeys(links, end))
        return self._successors


def _chain_from(start: str, successors: dict[str, str]) -> list[str]:
    """Return the identifiers that lead on from this one, and last the one that stays, or why none does."""
    chain, current = {}, start
    while current in successors and current not in chain:
        chain[current] = True
        current = successors[current]
    return [*chain, IN_A_CIRCLE if current in chain and current not in NO_SUCCESSOR else current]
