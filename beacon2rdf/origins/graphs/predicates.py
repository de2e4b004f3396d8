"""Which predicates of a graph are its links."""

import re
from collections import Counter
from collections.abc import Mapping

from ...model.errors import DumpError
from ...model.text import listing, plural
from ...model.vocabulary import TYPE
from ..identifiers import ABSOLUTE, Fit, IdentifierSelector, mentions
from ..relations import meanings
from ..request import Request
from ..terms import BLANK
from .triples import TriplesByPredicate
from .void_to_meta import DescribedDatasets

_LITERALS_SAMPLED = 200


def absent_relation(written: str, counts: Mapping[str, int], request: Request) -> DumpError:
    there = (
        f"choose from {listing(counts, 30)}" if counts else "there are no triples at all; check the input and --graph"
    )
    return request.findings.refusal("no-usable-links", f"no triple has the predicate {written}; {there}")


def choose_relations(triples: TriplesByPredicate, datasets: DescribedDatasets, request: Request) -> list[str]:
    described = datasets.predicates(datasets.linksets[0]) if len(datasets.linksets) == 1 else []
    if not request.relations:
        stated = list(dict.fromkeys([*described, *triples.mapping_relations]))
        return stated or _only_candidate(triples, datasets, request)
    chosen: list[str] = []
    for written in request.relations:
        present = [iri for iri in meanings(written, triples.prefixes) if iri in triples.counts or iri in described]
        if not present:
            raise absent_relation(written, triples.counts, request)
        chosen += present
    return list(dict.fromkeys(chosen))


def _only_candidate(triples: TriplesByPredicate, datasets: DescribedDatasets, request: Request) -> list[str]:
    selector, favourite = request.sources, request.given.get("RELATION")
    counts: Counter[str] = Counter()
    for predicate in triples.counts:
        if predicate != TYPE or predicate == favourite:
            counts[predicate] = _count_joins(triples, predicate, datasets.subjects_describing(predicate), selector)
            counts[predicate] += _count_identifiers(triples, predicate, selector) if selector else 0
    counts = +counts
    if favourite and favourite in counts:
        return [favourite]
    if len(counts) > 1:
        message = f"{len(counts)} predicates could be the links; choose with --relation: {listing(counts)}"
        raise DumpError(message, file=request.findings.file)
    if not counts and not datasets.linksets:
        lack = f"no triple has {selector.noun}s at one end" if selector else "no triple joins two IRIs, classes aside"
        held = (
            f"; the {plural(triples.counts.total(), 'triple')} have {listing(triples.counts)}" if triples.counts else ""
        )
        raise request.findings.refusal("no-usable-links", f"{lack}; check the input, or give --relation{held}")
    return list(counts)


def _count_joins(
    triples: TriplesByPredicate, predicate: str, describing: set[str], selector: IdentifierSelector | None
) -> int:
    """The triples that join two IRIs, of which one fits any given PREFIX."""
    count = 0
    for subjects, objects in triples.nodes(predicate):
        fits = (
            list(map(max, *map(selector.fit_of_nodes, (subjects, objects)))) if selector else [Fit.FITS] * len(subjects)
        )
        if describing.isdisjoint(subjects) and BLANK not in "".join(subjects) + "".join(objects):
            count += fits.count(Fit.FITS)
            continue
        ends = zip(subjects, objects, fits, strict=True)
        count += sum(fit is Fit.FITS and s not in describing and BLANK not in (s[:2], o[:2]) for s, o, fit in ends)
    return count


def _count_identifiers(triples: TriplesByPredicate, predicate: str, selector: IdentifierSelector) -> int:
    """The literals, if most are the authority's identifiers and their subjects are not."""
    table = triples.tables(predicate).get("")
    if not table:
        return 0
    subjects, values = (column[:_LITERALS_SAMPLED] for column in next(iter(table)))
    is_named = mentions(re.split("[/#]", predicate)[-1], selector.names)
    may_be_bare = is_named or bool(selector.authority and selector.authority.is_distinctive)
    fitting = sum(
        own is not Fit.FITS and bool(selector.select(value).identifiers)
        for own, value in zip(selector.fit_of_nodes(subjects), values, strict=True)
        if may_be_bare or ABSOLUTE.match(value)
    )
    return table.rows if 2 * fitting > len(values) or (fitting and is_named) else 0
