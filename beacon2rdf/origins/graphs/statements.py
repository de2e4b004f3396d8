"""Texts that stand on an rdf:Statement, as --annotate links writes them."""

from itertools import repeat

from ...bulk.column_table import ColumnTable
from ...bulk.joining import parts_to_join
from ...model.vocabulary import LABEL, REIFYING
from ..request import Request
from .labels import labelled_rows, text_tables
from .triples import LinkTexts, TriplesByPredicate
from .void_to_meta import DescribedDatasets


def add_statement_texts(
    triples: TriplesByPredicate, relations: list[str], datasets: DescribedDatasets, request: Request
) -> None:
    """Turn the texts of statements into texts of the links that they stand for."""
    if not all(None in triples.tables(predicate) for predicate in REIFYING):
        return
    links = _links_of_statements(triples, relations)
    # A statement gets its texts by the rules by which a target does.
    tables = text_tables(triples, LABEL, relations, request.lang)
    for rows in labelled_rows({"": links}, tables, ColumnTable(triples.spool), triples.spool, datasets, request):
        texts = (column or repeat("") for column in (rows.labels, rows.hits, rows.descriptions))
        lines = zip(rows.sources, *texts, strict=False)
        triples.add_link_texts(LinkTexts(*link.split("\t", 2), *own) for link, *own in lines)


def _links_of_statements(triples: TriplesByPredicate, relations: list[str]) -> ColumnTable:
    """Return each statement with its link, whose three parts are separated by tabs."""
    links = ColumnTable(triples.spool)
    subjects, predicates, objects = (triples.tables(predicate)[None] for predicate in REIFYING)
    for part in parts_to_join([subjects], [predicates, objects], triples.spool):
        relation_of, target_of = (
            {key: value for chunk in table for key, value in zip(*chunk, strict=True)} for table in part[1:]
        )
        for statements, sources in part[0]:
            whole = [
                (statement, f"{source}\t{relation_of[statement]}\t{target_of[statement]}")
                for statement, source in zip(statements, sources, strict=True)
                if relation_of.get(statement) in relations and statement in target_of
            ]
            if whole:
                triples.append_to(links, *zip(*whole, strict=True))
    return links
