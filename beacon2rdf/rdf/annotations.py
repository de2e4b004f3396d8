"""--annotate links: a link's texts are said of an rdf:Statement that stands for it, and not of its target."""

from dataclasses import replace
from typing import NamedTuple

from ..fields.properties import sibling
from ..fields.values import constant_message, typed_value
from ..model.columns import column_if_filled
from ..model.links import Batch, Uris
from ..model.meta import Meta
from ..model.vocabulary import LABEL
from .link_triples import target_texts

_TRIPLES_BESIDE_TEXTS = 4


class Annotated(NamedTuple):
    """A batch whose texts have moved to its links."""

    rest: Batch
    """The links, with the texts that stay on their targets."""
    lines: Batch
    """The lines that have a statement, with its texts."""
    statements: Uris

    def text_triples(self) -> int:
        columns = [values for batch in (self.rest, self.lines) for _, values, _ in target_texts(batch)]
        return _TRIPLES_BESIDE_TEXTS * len(self.lines) + sum(len(values) - values.count("") for values in columns)


class Annotator:
    """Makes the statements of one dump."""

    def __init__(self, dump_iri: str, meta: Meta) -> None:
        # Only here, since it is slow to load.
        from hashlib import blake2b

        self._hash = blake2b(dump_iri.encode(), digest_size=16)
        self._message = constant_message(meta)
        self._has_own_predicate = typed_value(meta, "ANNOTATION") is not None
        self._is_uuid = dump_iri.lower().startswith("urn:uuid:")
        self._start = "urn:uuid:" if self._is_uuid else sibling(dump_iri, "link-")

    def annotated(self, batch: Batch) -> Annotated:
        labels = [] if self._has_own_predicate else batch.labels
        if self._message:
            # The description says it once.
            labels = column_if_filled(["" if label == self._message else label for label in labels])
        own = replace(batch, labels=labels, label_predicate=LABEL)
        texts = zip(*filter(None, own.texts()), strict=True)
        rows = [row for row, values in enumerate(texts) if any(values)]
        names = list(map(self._name, batch.picked(rows).rows()))
        rest = replace(batch, labels=batch.labels if self._has_own_predicate else [], hits=[], descriptions=[])
        return Annotated(rest, own.picked(rows), Uris(names, self._start))

    def _name(self, line: tuple[str, ...]) -> str:
        digest = self._hash.copy()
        digest.update("\n".join(("", *line)).encode())
        name = digest.hexdigest()
        # Version 8 is for UUIDs of one's own making (RFC 9562, 5.8).
        return f"{name[:8]}-{name[8:12]}-8{name[13:16]}-8{name[17:20]}-{name[20:]}" if self._is_uuid else name
