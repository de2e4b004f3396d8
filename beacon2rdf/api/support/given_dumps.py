"""A `Dump` as a source. It gets what its BEACON file would get from the reader, without being written first."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from urllib.parse import unquote

from ...beacon.tokens_to_labels import TokensToLabels
from ...fields.timestamps import with_timestamp
from ...fields.values import label_predicate
from ...model.columns import Column, column_if_filled
from ...model.dump import Dump, DumpMetadata, UriSpace, metadata_of, take_batches
from ...model.errors import OptionError
from ...model.links import Batch, Uris
from ...model.meta import Meta, relation_of, shapes_links
from ...model.options import ReadSettings
from ...model.text import normalize, text_between
from ...uris.link_checks import with_link_checks
from ...uris.link_cleaner import LinkCleaner
from ...uris.pattern import Pattern, has_expression
from ...uris.uri_builder import UriBuilder


def read_given(dump: Dump, reading: ReadSettings) -> tuple[DumpMetadata, Iterator[Batch]]:
    _refuse_options_for_files(reading)
    given = metadata_of(dump)
    fields = {name: normalize(value or "", nfkc=False) for name, value in {**dump.meta, **reading.meta}.items()}
    metadata = replace(given.without_counts(), meta=Meta(fields), is_checked=True)
    metadata.sources = _space("PREFIX", given.sources, dump, reading)
    metadata.targets = _space("TARGET", given.targets, dump, reading)
    batches = take_batches(dump)
    if not given.is_checked:
        batches = with_link_checks(_checked(batches, dump, reading), metadata, dump.findings)
    elif reading.canonical or reading.iri:
        batches = map(_cleaner(dump, reading, "bad-identifier").cleaned, batches)
    if given.is_generated:
        first = list(islice(filter(len, batches), 1))
        metadata.meta = Meta({**with_timestamp(metadata.meta, metadata), "RELATION": _relation(metadata.meta, first)})
        batches = chain(first, batches)
    return metadata, _with_texts_of_fields(batches, metadata) if given.is_generated or reading.meta else batches


def _refuse_options_for_files(reading: ReadSettings) -> None:
    names = [name for name, value in reading.meta.items() if shapes_links(name, value)]
    names += [name for name in ("columns", "encoding") if getattr(reading, name)]
    if names:
        raise OptionError(f"the links of a Dump are built already; give {names[0]} to read or extract instead")


def _space(field: str, known: UriSpace, dump: Dump, reading: ReadSettings) -> UriSpace:
    if not metadata_of(dump).is_checked:
        pattern = Pattern.parse(normalize(dump.meta.get(field, "")), field)
    elif reading.canonical or reading.iri:
        pattern = Pattern(known.texts, (False,) * (len(known.texts) - 1))
    else:
        return UriSpace(known.texts)
    return UriSpace(UriBuilder(pattern, field, reading.canonical, reading.iri).space)


def _cleaner(dump: Dump, reading: ReadSettings, unreported_code: str = "") -> LinkCleaner:
    source, target = (
        UriBuilder(field=end, canonical=reading.canonical, iri=reading.iri) for end in ("PREFIX", "TARGET")
    )
    return LinkCleaner(source, target, dump.findings, unreported_code)


def _checked(batches: Iterator[Batch], dump: Dump, reading: ReadSettings) -> Iterator[Batch]:
    cleaner = _cleaner(dump, reading)
    for batch in batches:
        batch.clean_texts(dump.findings, nfkc=False)
        yield cleaner.cleaned(batch)


def _relation(meta: Meta, first: list[Batch]) -> str:
    """Return a RELATION that is true of some links. The description names any others after the last link."""
    stated, found = relation_of(meta), {relation for batch in first for relation in batch.distinct_relations()}
    return stated if stated in found or has_expression(stated) or not found else min(found)


def _with_texts_of_fields(batches: Iterator[Batch], metadata: DumpMetadata) -> Iterator[Batch]:
    """Apply ANNOTATION, and give the links that lack a text what MESSAGE or a DESCRIPTION template supplies."""
    rules, predicate = TokensToLabels(metadata.meta, nfkc=False), label_predicate(metadata.meta)
    for batch in filter(len, batches):
        batch.label_predicate = predicate
        if rules.message or rules.description:
            ids, targets = _tokens(batch.sources, metadata.sources), _tokens(batch.targets, metadata.targets)
            labels, _, descriptions = rules.apply(ids, batch.hits, batch.descriptions, targets)
            batch.labels = _filled_up(batch.labels, labels)
            batch.descriptions = _filled_up(batch.descriptions, descriptions)
        yield batch


def _tokens(uris: Uris, space: UriSpace) -> Column:
    return [unquote(text_between(space.texts, uri) or uri) for uri in uris.full()] if any(space.texts) else uris.full()


def _filled_up(own: Column, supplied: Column) -> Column:
    if not (own and supplied):
        return own or supplied
    return column_if_filled([text or other for text, other in zip(own, supplied, strict=True)])
