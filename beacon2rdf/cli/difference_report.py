"""What `diff` prints."""

import json
from collections.abc import Iterable, Iterator

from ..api.comparing import Difference
from ..bulk.comparing import Change
from ..model.chunks import chunked
from ..model.links import Link
from ..model.text import plural, printable
from ..model.vocabulary import SEE_ALSO

_SIGNS = {"added": "+", "removed": "-", "changed": "~"}
_LONGEST_LINE = 1 << 18
_LINES_AT_ONCE = 1000


def for_people(difference: Difference, only: str | None) -> Iterator[str]:
    for changes in chunked(_selected(difference, only), _LINES_AT_ONCE):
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
    separator = "\n"
    for changes in chunked(_selected(difference, only), _LINES_AT_ONCE):
        yield separator + ",\n".join(json.dumps(_as_data(change)) for change in changes)
        separator = ",\n"
    yield "\n]}\n"


def _selected(difference: Difference, only: str | None) -> Iterator[Change]:
    return (change for change in difference if only in (None, change.kind))


def _line(change: Change) -> str:
    link = (change.old + change.new)[0]
    relation = "" if link.relation == SEE_ALSO else f" [{link.relation}]"
    if change.kind == "changed":
        texts = f"{_texts(change.old) or 'no text'} is now {_texts(change.new) or 'no text'}"
    else:
        texts = _texts(change.old + change.new)
    return f"{_SIGNS[change.kind]} {link.source} → {link.target}{relation} {texts}".rstrip()


def _texts(links: Iterable[Link]) -> str:
    texts = []
    for link in links:
        texts += [f'"{link.label}"'] if link.label else []
        texts += [f"({link.hits:,})"] if link.hits is not None else []
        texts += [f'described as "{link.description}"'] if link.description else []
    return " ".join(dict.fromkeys(texts))


def _as_data(change: Change) -> dict[str, object]:
    def texts(links: Iterable[Link]) -> list[dict[str, object]]:
        return [{"label": link.label, "hits": link.hits, "description": link.description} for link in links]

    source, relation, target, *_ = (change.old + change.new)[0]
    link = {"source": source, "relation": relation, "target": target}
    return {"change": change.kind, **link, "old": texts(change.old), "new": texts(change.new)}
