"""A dump as commands for QuickStatements (version 1), which add an identifier to each item of Wikidata."""

import re
from collections.abc import Iterator, Sequence
from urllib.parse import unquote

from ..fields.timestamps import read_timestamp
from ..io.outputs import Output
from ..io.write_options import WriteOptions
from ..model.dump import Dump, metadata_of, take_batches
from ..model.links import SAYS_LINK, Batch
from ..model.meta import Meta
from ..model.text import quoted
from ..uris.authorities import BY_PREFIX
from ..uris.encoding import encode_reserved, is_http
from ..uris.identifier_columns import identifiers_in
from ..uris.pattern import Pattern

_ITEM = re.compile(r"Q[1-9][0-9]*")
# The format has no escapes, and /* starts a comment.
_UNWRITABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffd]|/\*|^\s|\s$")


def write(dumps: Sequence[Dump], output: Output, options: WriteOptions) -> None:
    statements = _QuickStatements(dumps[0], options.property or "")
    output.write_each(statements.text())
    metadata_of(dumps[0]).links = statements.commands


class _QuickStatements:
    """Makes the commands of one dump."""

    def __init__(self, dump: Dump, property: str) -> None:
        metadata, self._findings = metadata_of(dump), dump.findings
        self._dump, self._property, self._reference = dump, property, _reference(dump.meta)
        texts = metadata.targets.texts
        self._target = Pattern(texts, (False,) * (len(texts) - 1))
        self.commands = 0
        if metadata.sample and not any(_items(Batch.of(metadata.sample))):
            example = metadata.sample[0].source
            cure = "translate the sources with --via and a concordance to Wikidata"
            raise dump.findings.refusal("no-usable-links", f"a subject must be an item, not {example}; {cure}")
        if metadata.sample and not any(texts):
            cure = "give the pattern of the property's pages with --set TARGET=https://…/{ID}"
            raise dump.findings.refusal("no-usable-links", f"a value is the identifier under TARGET; {cure}")

    def text(self) -> Iterator[str]:
        for batch in take_batches(self._dump):
            lines = [self._command(batch, row, item) for row, item in enumerate(_items(batch))]
            self.commands += len(lines) - lines.count("")
            yield "".join(lines)

    def _command(self, batch: Batch, row: int, item: str) -> str:
        if batch.repeats.get(row, 0) & SAYS_LINK:
            return ""
        target = batch.targets.at(row)
        value = unquote(self._target.find(target) or self._target.find(encode_reserved(target)) or "")
        if not item:
            cause = f"{batch.sources.at(row)} is no item"
        elif not value:
            cause = f"{target} is not under TARGET"
        elif _UNWRITABLE.search(value):
            cause = f"QuickStatements cannot hold the value {quoted(value)}"
        else:
            return f'{item}\t{self._property}\t"{value}"{self._reference}\n'
        batch.report(self._findings, row, "no-statement", f"{cause}, so the link is left out")
        return ""


def _items(batch: Batch) -> list[str]:
    identifiers = identifiers_in(batch.sources, BY_PREFIX["wd"], on_mirrors=True) or [""] * len(batch)
    return [identifier if _ITEM.fullmatch(identifier) else "" for identifier in identifiers]


def _reference(meta: Meta) -> str:
    """Return FEED as the reference URL (S854), and TIMESTAMP as the day on which it was retrieved (S813)."""
    feed, moment = meta.get("FEED", ""), read_timestamp(meta.get("TIMESTAMP", ""))
    url = encode_reserved(feed).replace("/*", "/%2A")
    return (f'\tS854\t"{url}"' if is_http(feed) else "") + (f"\tS813\t+{moment[:10]}T00:00:00Z/11" if moment else "")
