"""Pairs of an old and a new identifier, and the end of each chain."""

import re
from collections import Counter

from ...model.redirects import AMBIGUOUS, DELETED, IN_A_CIRCLE, WHOLE_URIS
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
        for prefix, successors in self._successors.items():
            further = {old: candidates for (own, old), candidates in self._further.items() if own == prefix}
            successors.update(_ends_of_chains(successors, further))
        return self._successors


def _ends_of_chains(successors: dict[str, str], further: dict[str, set[str]]) -> dict[str, str]:
    """Return where each identifier ends up that takes more than one step, or has several successors.

    Several may well meet: an older list names one that has since been merged into the one that a newer list names.
    """
    ends: dict[str, str] = {}
    for start in [*further, *(old for old, new in successors.items() if new in successors)]:
        way = {} if start in ends else {start: True}
        while way:
            old = next(reversed(way))
            candidates = further.get(old) or {successors[old]}
            if unknown := next(
                (new for new in candidates if new in successors and new not in ends and new not in way), None
            ):
                way[unknown] = True
                continue
            own = {IN_A_CIRCLE if new in way else ends.get(new, new) for new in candidates}
            ends[old] = IN_A_CIRCLE if IN_A_CIRCLE in own else AMBIGUOUS if len(own) > 1 else own.pop()
            way.popitem()
    return ends
