"""The name that an identifier goes by, among those that its providers give."""

import re
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Collection
from functools import lru_cache

from ...model.links import Link
from .name_labels import INVERTED_NAME, for_search
from .providers import LinksByProvider, Provider

_LABELS_SAMPLED = 100
_LINKS_ASKED = 20
_CAPTION = re.compile(r": |, (?:ca\. |c\. |um )?[0-9]{4}$|(?:\S+ ){12}")
_DATES = re.compile(r"\b[0-9]{3,4} ?[-–] ?[0-9]{3,4}\b|\b[0-9]{4}[-–](?![0-9])|[*†] ?[0-9]{4}\b")


def has_other_labels(db: sqlite3.Connection, source: int, provider: Provider) -> bool:
    """Whether most of a source's labels are captions or titles: they look so, or one identifier has several."""
    query = f"SELECT uri, label, description FROM links WHERE source = ? LIMIT {_LABELS_SAMPLED}"
    finder, names = provider.name_finder, defaultdict(set)
    for uri, label, description in db.execute(query, [source]):
        if (name := finder.name(label, description)) and name not in provider.generic_labels:
            names[uri].add(name)
    labels = [(name, len(own)) for own in names.values() for name in own]
    others = sum(1 for name, count in labels if _CAPTION.search(name) or (count > 1 and not INVERTED_NAME.match(name)))
    return 2 * others > len(labels)


def usual_name(links: LinksByProvider, naming: LinksByProvider, without_vote: Collection[Provider]) -> str:
    """Return the name from the first source of names, or else the one that most providers agree on."""
    for provider, own in naming.items():
        if name := next(filter(None, (_name_in(provider, link) for link in own)), ""):
            return name
    votes = [name for provider, own in links.items() if provider not in without_vote for name in _vote(provider, own)]
    return _agreed(sorted(votes)) if len(set(votes)) > 1 else votes[0] if votes else ""


def dates_of(name: str, links: LinksByProvider, without_vote: Collection[Provider]) -> str:
    """Return the dates of life that some variant of the name has, unless the name has them itself."""
    if _DATES.search(name):
        return ""
    voters = ((provider, own) for provider, own in links.items() if provider not in without_vote)
    for provider, link in ((provider, link) for provider, own in voters for link in own[:_LINKS_ASKED]):
        if dates := _DATES.search(f"{link.label or ''}\n{link.description or ''}"):
            own, words = _words(_name_in(provider, link)), _words(name)
            if own and (_covers(own, words) or _covers(words, own)):
                return dates[0]
    return ""


def _agreed(votes: list[str]) -> str:
    """Find the fullest variant that most votes are a part of, and return the commonest spelling among these."""
    words = {name: _words(name) for name in votes}
    support = Counter(words[name] for name in votes)
    covered = {own: sum(count for other, count in support.items() if _covers(own, other)) for own in support}

    def rank(name: str) -> tuple[bool, int, bool, int, int]:
        is_full = sum(len(word) > 1 for word in words[name]) > 1
        return is_full, support[words[name]], bool(INVERTED_NAME.match(name)), covered[words[name]], votes.count(name)

    fullest = words[max(votes, key=lambda name: (covered[words[name]], rank(name)))]
    return max((name for name in votes if _covers(fullest, words[name])), key=rank)


@lru_cache(maxsize=4096)
def _words(name: str) -> frozenset[str]:
    return frozenset(word for word in for_search(name).split() if not word.isdecimal())


def _covers(fuller: frozenset[str], shorter: frozenset[str]) -> bool:
    """Whether each word of the shorter name is in the fuller one, if only as its initial."""
    return all(len(word) == 1 and any(own[0] == word for own in fuller) for word in shorter - fuller)


def _vote(provider: Provider, links: list[Link]) -> list[str]:
    """Return a provider's names for one identifier. If it has several labels, it likely lists works or portraits."""
    names = {_name_in(provider, link) for link in links[:_LINKS_ASKED]} - {"", *provider.generic_labels}
    if len(names) == 1:
        return list(names)
    return list(filter(INVERTED_NAME.match, names)) if len(links) < 4 else []


def _name_in(provider: Provider, link: Link) -> str:
    return provider.name_finder.name(link.label or "", link.description or "")
