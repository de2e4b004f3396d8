"""Which predicates of a graph are its links."""

import re
from collections.abc import Mapping
from itertools import compress

from ...model.errors import DumpError
from ...model.text import listing, plural
from ...model.vocabulary import REIFYING, TYPE
from ..identifiers import ABSOLUTE, Fit, IdentifierSelector, has_name_in
from ..relations import meanings
from ..request import Request
from ..terms import BLANK
from .triples import TriplesByPredicate
from .void_to_meta import DescribedDatasets

_LITERALS_SAMPLED = 200


def absent_relation(written: str, counts: Mapping[str, int], request: Request) -> DumpError:
    """Return the error for a --relation that no triple has."""
    there = (
        f"choose from {listing(counts, 30)}" if counts else "there are no triples at all; check the input and --graph"
    )
    return request.findings.refusal("no-usable-links", f"no triple has the predicate {written}; {there}")


def choose_relations(triples: TriplesByPredicate, datasets: DescribedDatasets, request: Request) -> list[str]:
    """Return the predicates that the user asked for, else those that the data states, else the only candidate."""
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
    counts: dict[str, int] = {}
    for predicate in triples.counts:
        if predicate in (TYPE, *REIFYING) and predicate != favourite:
            continue
        count = _count_joins(triples, predicate, datasets.subjects_describing(predicate), selector)
        if selector:
            count += _count_identifiers(triples, predicate, selector)
        if count:
            counts[predicate] = count
    if favourite and favourite in counts:
        return [favourite]
    if len(counts) > 1:
        message = f"{len(counts)} predicates could be the links; choose with --relation: {listing(counts)}"
        raise DumpError(message, file=request.findings.file)
    if not counts and not datasets.linksets:
        raise request.findings.refusal("no-usable-links", _why_no_candidate(triples, selector))
    return list(counts)


def _why_no_candidate(triples: TriplesByPredicate, selector: IdentifierSelector | None) -> str:
    lack = f"no triple has {selector.noun}s at one end" if selector else "no triple joins two IRIs, classes aside"
    message = f"{lack}; check the input, or give --relation"
    if triples.counts:
        message += f"; the {plural(triples.counts.total(), 'triple')} have {listing(triples.counts)}"
    return message


def _count_joins(
    triples: TriplesByPredicate, predicate: str, describing: set[str], selector: IdentifierSelector | None
) -> int:
    """Count the triples that join two IRIs, of which one fits any given PREFIX."""
    count = 0
    for subjects, objects in triples.nodes(predicate):
        fits = [Fit.FITS] * len(subjects)
        if selector:
            fits = list(map(max, selector.fit_of_nodes(subjects), selector.fit_of_nodes(objects)))
        has_blank_nodes = BLANK in "".join(subjects) + "".join(objects)
        if has_blank_nodes or not describing.isdisjoint(subjects):
            ends = zip(subjects, objects, strict=True)
            are_links = (subject not in describing and BLANK not in (subject[:2], value[:2]) for subject, value in ends)
            fits = list(compress(fits, are_links))
        count += fits.count(Fit.FITS)
    return count


def _count_identifiers(triples: TriplesByPredicate, predicate: str, selector: IdentifierSelector) -> int:
    """Count the literals if, in a sample, most are the authority's identifiers and their subjects are not."""
    table = triples.tables(predicate).get("")
    if not table:
        return 0
    subjects, values = (column[:_LITERALS_SAMPLED] for column in next(iter(table)))
    is_named = has_name_in(re.split("[/#]", predicate)[-1], selector.names)
    may_be_bare = is_named or selector.is_distinctive
    of_other_subjects = compress(values, (fit is not Fit.FITS for fit in selector.fit_of_nodes(subjects)))
    candidates = (value for value in of_other_subjects if may_be_bare or ABSOLUTE.match(value))
    identifiers = [value for value in candidates if selector.select(value).identifiers]
    are_most = 2 * len(identifiers) > len(values)
    return table.rows if are_most or (identifiers and is_named) else 0
