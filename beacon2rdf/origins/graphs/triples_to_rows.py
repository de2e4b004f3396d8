"""A graph to rows: its links, their texts, and the meta fields that it describes."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain

from ...bulk.spool import Spool
from ...fields.values import constant_message, label_predicate
from ...model.errors import OptionError
from ...model.findings import Findings
from ...model.meta import without_templates
from ...model.text import listing, plural
from ...model.vocabulary import REIFYING
from ...uris.relations import inverse
from ..relations import may_mean
from ..request import Request
from ..rows import LinkRows, Rows
from .classes import keep_typed_links
from .labels import labelled_rows, text_predicates, text_tables
from .link_predicates import choose_relations
from .linkset import Linkset
from .statements import add_statement_texts
from .triples import TriplesByPredicate
from .void_to_meta import DESCRIBING_PREDICATES, DescribedDatasets

# What a description says of its own links, and is not true of others made from them.
_OF_THE_LINKS = ("FEED", "MESSAGE", "ANNOTATION", "SOURCESET", "TARGETSET")


def empty_graph(request: Request, stack: ExitStack) -> TriplesByPredicate:
    """Return a graph that will keep only the triples that the request may need."""
    texts = {*chain(*text_predicates(label_predicate(request.given)).values())} if request.wants_texts else set()
    # A description further down may name any predicate as ANNOTATION.
    needs_all_literals = request.wants_texts and not request.invert

    def is_needed(predicate: str, is_literal: bool) -> bool:
        if not request.relations or predicate in DESCRIBING_PREDICATES or may_mean(request.relations, predicate):
            return True
        if predicate in REIFYING:
            return request.wants_texts
        return is_literal and (needs_all_literals or predicate in texts)

    return TriplesByPredicate(stack.enter_context(Spool()), is_needed)


def triples_to_rows(triples: TriplesByPredicate, request: Request) -> LinkRows:
    if request.where:
        raise OptionError("--where selects among records; for RDF, select with --query")
    datasets = DescribedDatasets(triples)
    relations = choose_relations(triples, datasets, request)
    if request.types and not triples.has_only_typed_links:
        keep_typed_links(triples, relations, request)
    links = Linkset(triples, relations, datasets, request)
    dataset = datasets.dataset_of(relations)
    stated = None if request.types else _stated_links(datasets, dataset, relations)
    _check_completeness(datasets, stated, links, request.findings)

    fields = _fields({**triples.fields, **(datasets.fields(dataset) if dataset else {})}, links, relations, request)
    spaces = datasets.spaces(dataset) if dataset else [None, None]
    annotation = label_predicate({**fields, **request.given})
    texts = text_tables(triples, annotation, relations, request.lang) if request.wants_texts else {}
    is_meant_empty = not links.triples and datasets.linksets and not stated
    holds = "" if is_meant_empty else f"{plural(triples.counts.total(), 'triple')} with {listing(triples.counts, 8)}"
    if request.wants_texts:
        add_statement_texts(triples, relations, datasets, request)
    rows = labelled_rows(links.tables, texts, triples.link_texts, triples.spool, datasets, request)
    if request.wants_texts and "MESSAGE" not in {*request.given, *request.removed}:
        rows = _with_message(rows, constant_message(fields))
    return LinkRows(rows, fields, spaces[::-1] if links.is_inverted else spaces, reports_duplicates=False, holds=holds)


def _with_message(all_rows: Iterator[Rows], message: str) -> Iterator[Rows]:
    """Give the links without a label the MESSAGE, which --annotate links says only in the description."""
    for rows in all_rows:
        if message and not (rows.labels and all(rows.labels)):
            rows = replace(rows, labels=[label or message for label in rows.labels or [""] * len(rows.sources)])
        yield rows


def _stated_links(datasets: DescribedDatasets, dataset: str | None, relations: list[str]) -> int | None:
    """Return the number of links that the description states, if all of them are asked for."""
    if dataset is None or dataset not in datasets.linksets:
        return None
    return datasets.stated_links(dataset) if set(datasets.predicates(dataset)) <= set(relations) else None


def _check_completeness(datasets: DescribedDatasets, stated: int | None, links: Linkset, findings: Findings) -> None:
    if stated and stated > links.triples:
        message = f"the description states {plural(stated, 'link')}, and the data has {links.triples:,}; is it cut off?"
        findings.add("maybe-incomplete", message)
    if datasets.unfinished and not findings.counts["maybe-incomplete"]:
        message = f"the description of {datasets.unfinished[0]} lacks the count that ends it; is the data cut off?"
        findings.add("maybe-incomplete", message)


def _fields(described: dict[str, str], links: Linkset, relations: list[str], request: Request) -> dict[str, str]:
    """Return the described fields that hold for the new dump, with its RELATION if it has only one."""
    fields = described
    if links.is_inverted or request.count:
        fields = {name: value for name, value in without_templates(fields).items() if name not in _OF_THE_LINKS}
    written = list(links.tables) or [inverse(name) if links.is_inverted else name for name in relations]
    if len(written) == 1 and not request.count:
        return {**fields, "RELATION": written[0]}
    return fields
