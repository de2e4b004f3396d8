"""A dump as an SSSOM mapping set: TSV with compact URIs, below a YAML header in comments.

The header must declare every prefix, so the links wait in a spool until all have been seen.
"""

import json
import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress

from ..bulk.interleaving import Pieces, interleave
from ..bulk.spool import Spool
from ..fields.values import typed_value
from ..io.outputs import Output
from ..io.write_options import WriteOptions
from ..model.columns import Column, column_to_text
from ..model.dump import Dump, DumpMetadata, metadata_of, take_batches
from ..model.links import Batch, Uris
from ..model.meta import without_templates
from ..model.vocabulary import NAMESPACES
from ..origins.graphs.sssom import BUILT_IN_PREFIXES, UNSPECIFIED_LICENSE
from ..rdf.meta_to_void import dump_iri
from ..uris.authorities import AUTHORITIES
from ..uris.encoding import host

_JUSTIFICATION = "semapv:UnspecifiedMatching"
_TEXT_COLUMNS = ("object_label", "other", "comment")
_KNOWN = {**NAMESPACES, **BUILT_IN_PREFIXES, **{row.prefix: row.before for row in AUTHORITIES}}
_SITE = re.compile(r"[^:]+://[^/]*/(?=[^/])")
_SCHEME = re.compile(r"[^:]+:/*")
_TO_INNER_URL = re.compile(r".*://.*://+(?=.)")
_MOST_CHARACTERS = 1 << 18
"""The most text in namespaces, so that the header can be read back."""


def write(dumps: Sequence[Dump], output: Output, options: WriteOptions) -> None:
    metadata = metadata_of(dumps[0])
    names = _CurieMap([metadata.sources.texts[0], metadata.targets.texts[0]])
    has_texts = [False] * len(_TEXT_COLUMNS)
    with Spool[tuple[Pieces, list[Column], int]]() as spool:
        for batch in take_batches(dumps[0]):
            texts = _texts(batch) if options.labels else [[]] * len(_TEXT_COLUMNS)
            has_texts = [known or bool(column) for known, column in zip(has_texts, texts, strict=True)]
            spool.append((_mappings(batch, names), texts, len(batch)))
        columns = [
            "subject_id",
            "predicate_id",
            "object_id",
            "mapping_justification",
            *compress(_TEXT_COLUMNS, has_texts),
        ]
        output.write(_header(metadata, names, options) + "\t".join(columns) + "\n")
        for pieces, texts, rows in spool:
            for column in compress(texts, has_texts):
                pieces += ["\t", column or ""]
            output.write(interleave([*pieces, "\n"], rows))


class _CurieMap:
    """The prefixes used so far. A URI gets that of its pattern, of a known vocabulary, or else of its site."""

    def __init__(self, pattern_starts: list[str]) -> None:
        self.prefixes = {BUILT_IN_PREFIXES["semapv"]: "semapv"}
        """The prefix of each namespace."""
        self._characters = 0
        self._words = Counter([*_KNOWN, "http", "https", "urn"])
        self._preferred = sorted({*filter(_SCHEME.match, pattern_starts), *_KNOWN.values()}, key=len, reverse=True)
        self._starts = re.compile(f"(?:{'|'.join(map(re.escape, self._preferred))})(?=[^/])")

    def column(self, uris: Uris) -> Pieces:
        tokens = "\n" + column_to_text(uris.values)
        if uris.before in self._preferred and "\n/" not in tokens and "://" not in tokens + uris.after:
            return [self._prefix(uris.before) + ":", uris.values, uris.after]
        return [list(map(self.one, uris.full()))]

    def one(self, uri: str) -> str:
        # Other programs take anything with :// for a full URI, so that must stand in the namespace.
        start = _TO_INNER_URL.match(uri) or self._starts.match(uri) or _SITE.match(uri)
        if not start or (start[0] not in self.prefixes and self._characters >= _MOST_CHARACTERS):
            start = _SCHEME.match(uri)
        assert start
        return f"{self._prefix(start[0])}:{uri[start.end() :]}"

    def _prefix(self, namespace: str) -> str:
        if namespace not in self.prefixes:
            self.prefixes[namespace] = self._new_prefix(namespace)
            self._characters += len(namespace)
        return self.prefixes[namespace]

    def _new_prefix(self, namespace: str) -> str:
        for prefix, known in {**_KNOWN, "urn": "urn:"}.items():
            if known == namespace:
                return prefix
        site = re.sub(r"[^a-z0-9.]+", "_", host(namespace).lower().removeprefix("www."), flags=re.ASCII).strip("._")
        word = site if site[:1].isalpha() else f"ns{site}"
        self._words[word] += 1
        return word if self._words[word] == 1 else f"{word}__{self._words[word]}"


def _mappings(batch: Batch, names: _CurieMap) -> Pieces:
    relations = {relation: names.one(relation) for relation in sorted(batch.distinct_relations())}
    predicates = (
        relations[batch.relations] if isinstance(batch.relations, str) else [relations[r] for r in batch.relations]
    )
    return [*names.column(batch.sources), "\t", predicates, "\t", *names.column(batch.targets), "\t", _JUSTIFICATION]


def _texts(batch: Batch) -> list[Column]:
    """Return the cells of the text columns. SSSOM has no column for hits, but keeps `other` for keys and values."""
    return [_cells(batch.labels), [hits and f"hits={hits}" for hits in batch.hits], _cells(batch.descriptions)]


def _cells(texts: Column) -> Column:
    if '"' not in column_to_text(texts):
        return texts
    return ['"' + text.replace('"', '""') + '"' if '"' in text else text for text in texts]


def _header(metadata: DumpMetadata, names: _CurieMap, options: WriteOptions) -> str:
    meta = without_templates(metadata.meta)
    slots = {
        "mapping_set_id": dump_iri(metadata, options.dump_iri),
        "mapping_set_title": meta.get("NAME"),
        "mapping_set_description": meta.get("DESCRIPTION"),
        "license": options.license or typed_value(meta, "LICENSE") or UNSPECIFIED_LICENSE,
        "publication_date": (typed_value(meta, "TIMESTAMP") or "")[:10],
    }
    prefixes = {(prefix, namespace) for namespace, prefix in names.prefixes.items()}
    if dump_iri(metadata, options.dump_iri).startswith("urn:"):
        # sssom-py takes the set's id for a compact URI, and refuses one whose prefix is not declared.
        prefixes.add(("urn", "urn:"))
    lines = ["curie_map:", *(f"  {_as_yaml(prefix)}: {_as_yaml(namespace)}" for prefix, namespace in sorted(prefixes))]
    lines += (f"{slot}: {_as_yaml(value)}" for slot, value in slots.items() if value)
    return "".join(f"#{line}\n" for line in lines)


def _as_yaml(text: str) -> str:
    # JSON's strings are YAML's too. Without quotes, "no" would be false and a date would be no text.
    is_word = re.fullmatch(r"(?!(?:[yn]|yes|no|on|off|true|false|null)$)[a-z][a-z0-9._]*", text)
    return text if is_word else json.dumps(text, ensure_ascii=False)
