"""Looking up many identifiers in one state of the index."""

import os
from collections.abc import Generator, Iterable, Mapping
from contextlib import closing
from pathlib import Path

from ...bulk.spool import Spool
from ...model.chunks import chunked
from ..index.providers import SourceFilter
from .answer_types import SeeAlso
from .exports import links_as_json
from .link_finder import NOTHING
from .link_index import LinkIndex

_SORTED_AT_ONCE = 100_000
_ANSWERS_IN_MEMORY = 80 << 20


def lookup(
    identifiers: str | Iterable[str],
    *,
    index: str | os.PathLike[str],
    sources: str | Iterable[str] = (),
    exclude: str | Iterable[str] = (),
) -> dict[str, SeeAlso]:
    """Return what a link index has for each identifier, in the order given and in the form of the server's JSON."""
    texts = [identifiers] if isinstance(identifiers, str) else identifiers
    with closing(LinkIndex(Path(index), is_mapped=False)) as opened:
        found = answers(opened, {text: text for text in texts}, SourceFilter.of(sources, exclude))
        return {answer["id"]: answer for answer in found}


def answers(index: LinkIndex, identifiers: Mapping[str, str], wanted: SourceFilter) -> Generator[SeeAlso, None, None]:
    """Yield an answer for each key of `identifiers`, whose value is the text to look up."""
    with index.snapshot() as (db, finder):
        for keys in chunked(identifiers, _SORTED_AT_ONCE):
            with Spool[SeeAlso](_ANSWERS_IN_MEMORY) as spool:
                places = {}
                # In the index's own order, each of its pages is read once.
                for key in sorted(keys, key=identifiers.__getitem__):
                    found, *others = finder.find_all(db, identifiers[key]) or [NOTHING]
                    places[key] = spool.append(links_as_json(key, found.chosen(wanted), others))
                yield from (spool.at(places[key]) for key in keys)
