"""What `diff` prints."""

import json
from collections.abc import Iterable, Iterator
from itertools import islice

from ..api.comparing import Difference, packed_changes
from ..bulk.comparing import PackedChange
from ..model.chunks import chunked, chunked_by_size
from ..model.links import Link
from ..model.text import plural, printable
from ..model.vocabulary import SEE_ALSO

_SIGNS = {"added": "+", "removed": "-", "changed": "~"}
_LONGEST_LINE = 1 << 18
_LINES_AT_ONCE = 1000


def for_people(difference: Difference, only: str | None) -> Iterator[str]:
    for changes in chunked_by_size(packed_changes(difference, only), _LINES_AT_ONCE, PackedChange.characters):
        yield "".join(printable(_line(change), _LONGEST_LINE) + "\n" for change in changes)
    for name, values in () if only else difference.fields.items():
        old, new = (f'"{value}"' if value else "nothing" for value in values)
        yield printable(f"#{name}: {old} is now {new}", _LONGEST_LINE) + "\n"
    links = f"{plural(difference.added, 'link')} added, {difference.removed:,} removed, {difference.changed:,} changed"
    fields = f"; {plural(len(difference.fields), 'meta field')} changed" if difference.fields else ""
    yield f"{links}{fields}\n" if difference else "no difference\n"


def for_programs(difference: Difference, only: str | None) -> Iterator[str]:
    """Yield one JSON object, with a change in each line."""
    counts = {"added": difference.added, "removed": difference.removed, "changed": difference.changed}
    fields = {name: {"old": old, "new": new} for name, (old, new) in difference.fields.items()}
    yield json.dumps({**counts, "fields": fields}).removesuffix("}") + ', "links": ['
    changes = enumerate(packed_changes(difference, only))
    pieces = (piece for index, change in changes for piece in _as_json(change, ",\n" if index else "\n"))
    yield from map("".join, chunked_by_size(pieces, _LINES_AT_ONCE, len))
    yield "\n]}\n"


def _line(change: PackedChange) -> str:
    source, relation, target = change.link
    relation = "" if relation == SEE_ALSO else f" [{relation}]"
    old, new = _texts(change.links(change.old)), _texts(change.links(change.new))
    texts = f"{old or 'no text'} is now {new or 'no text'}" if change.kind == "changed" else old + new
    return f"{_SIGNS[change.kind]} {source} → {target}{relation} {texts}".rstrip()


def _texts(links: Iterable[Link]) -> str:
    texts = []
    # The line would be cut before any further text.
    for link in islice(links, _LONGEST_LINE // 4):
        texts += [f'"{link.label}"'] if link.label else []
        texts += [f"({link.hits:,})"] if link.hits is not None else []
        texts += [f'described as "{link.description}"'] if link.description else []
    return " ".join(dict.fromkeys(texts))


def _as_json(change: PackedChange, separator: str) -> Iterator[str]:
    """Yield one change's object in pieces, since a link may have any number of texts."""
    link = dict(zip(Link._fields, change.link, strict=False))
    yield separator + json.dumps({"change": change.kind, **link}).removesuffix("}")
    for side, lines in (("old", change.old), ("new", change.new)):
        yield f', "{side}": ['
        for index, links in enumerate(chunked(change.links(lines), _LINES_AT_ONCE)):
            texts = [{"label": link.label, "hits": link.hits, "description": link.description} for link in links]
            yield (", " if index else "") + json.dumps(texts)[1:-1]
        yield "]"
    yield "}"
