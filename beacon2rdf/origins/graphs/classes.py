"""--type: keeping the links of which one end has one of some classes."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain, compress, islice
from operator import not_

from ...bulk.column_table import ColumnTable
from ...bulk.joining import parts_to_join
from ...model.errors import DumpError
from ...model.text import listing
from ...model.vocabulary import TYPE, short_name
from ..relations import meanings
from ..request import Request
from .triples import TriplesByPredicate

LINKS_SAMPLED = 10_000


def asked_classes(request: Request, prefixes: Mapping[str, Iterable[str]]) -> dict[str, list[str]]:
    return {written: meanings(written, prefixes, "--type") for written in request.types}


def absent_class(absent: list[str], classes_of_ends: Mapping[str, int], request: Request) -> DumpError:
    """Return the error for classes that nothing has. Without any, it is for classes that no link's end has."""
    cause = f"nothing has the class {absent[0]}" if absent else f"no link has an end of {' or '.join(request.types)}"
    counts: Counter[str] = Counter()
    for iri, count in classes_of_ends.items():
        counts[short_name(iri)] += count
    there = listing(counts, 30)
    cure = f"the ends of the links have {there}" if there else "the ends of the links have no class; leave --type out"
    return request.findings.refusal("no-usable-links", f"{cause}; {cure}")


def keep_typed_links(triples: TriplesByPredicate, relations: list[str], request: Request) -> None:
    asked = asked_classes(request, triples.prefixes)
    wanted, found, members = set(chain(*asked.values())), set[str](), ColumnTable(triples.spool)
    for nodes, classes in triples.nodes(TYPE):
        found.update(wanted.intersection(classes))
        triples.append_to(members, list(compress(nodes, map(wanted.__contains__, classes))))
    absent = [written for written, iris in asked.items() if found.isdisjoint(iris)]
    kept = {
        (relation, language): _with_member(table, members, triples, language is None)
        for relation in ([] if absent else relations)
        for language, table in triples.tables(relation).items()
    }
    if not any(table.rows for table in kept.values()):
        raise absent_class(absent, _classes_of_ends(triples, relations), request)
    for (relation, language), table in kept.items():
        triples.replace_table(relation, language, table)


def _with_member(links: ColumnTable, members: ColumnTable, triples: TriplesByPredicate, has_nodes: bool) -> ColumnTable:
    """Join first by the subject, and what is left by the object."""
    kept, by_object = ColumnTable(triples.spool), ColumnTable(triples.spool)
    for table in (links, by_object):
        for own_links, own_members in parts_to_join([table], [members], triples.spool):
            known = {node for (nodes,) in own_members for node in nodes}
            for keys, others in own_links:
                are_members = list(map(known.__contains__, keys))
                subjects, objects = (keys, others) if table is links else (others, keys)
                triples.append_to(kept, *(list(compress(column, are_members)) for column in (subjects, objects)))
                if table is links and has_nodes:
                    rest = (list(compress(column, map(not_, are_members))) for column in (objects, subjects))
                    triples.append_to(by_object, *rest)
    return kept


def _classes_of_ends(triples: TriplesByPredicate, relations: list[str]) -> Counter[str]:
    ends: set[str] = set()
    for table in (table for relation in relations for table in triples.tables(relation).values()):
        pairs = (pair for chunk in table for pair in zip(*chunk, strict=True))
        ends.update(chain.from_iterable(islice(pairs, LINKS_SAMPLED)))
    return Counter(value for _, _, value, _ in triples.about(ends, [TYPE]))
