"""The queries that spare users from writing one: a relation's links with their labels and their description."""

from collections.abc import Iterator
from itertools import chain

from pyoxigraph import Literal

from ..fields.values import label_predicate
from ..model.vocabulary import DESCRIPTION, HITS
from ..origins.graphs.triples import TriplesByPredicate
from ..origins.graphs.triples_to_rows import triples_to_rows
from ..origins.graphs.void_to_meta import DescribedDatasets
from ..origins.records.records_to_rows import records_to_rows
from ..origins.records.roles import rows_of_results
from ..origins.request import Request
from ..origins.rows import LinkRows
from ..origins.terms import Solutions, Statement, node_text
from .base import Queryable, select
from .query_text import Query

_PARTS = (
    "void:subjectsTarget, void:objectsTarget, dcterms:publisher, dcterms:creator, dcat:distribution, "
    "dcat:contactPoint, schema:additionalProperty"
)


def everything(store: Queryable, graph: str | None) -> Iterator[Statement]:
    return select(store, f"SELECT ?s ?p ?o {_from(graph)} WHERE {{ ?s ?p ?o }}").statements()


def description(store: Queryable, graph: str | None, relation: str) -> list[Statement]:
    # In a whole store, only a linkset with this very predicate can be meant.
    is_dataset = (
        "VALUES ?class { void:Linkset void:Dataset dcat:Dataset } ?dataset a ?class"
        if graph
        else f"?dataset void:linkPredicate <{relation}>"
    )
    query = f"""SELECT DISTINCT ?s ?p ?o {_from(graph)} WHERE {{
        {{ {is_dataset.replace("?dataset", "?s")} . ?s ?p ?o }} UNION
        {{ {is_dataset} . ?dataset ?role ?s . FILTER (?role IN ({_PARTS})) ?s ?p ?o }}
    }}"""
    return list(select(store, query).statements())


def links(
    store: Queryable, graph: str | None, relation: str, label_predicate: str | None, invert: bool
) -> Iterator[Statement]:
    """The relation's triples, and unless `label_predicate` is None the texts of what will be their targets."""
    predicates = [label_predicate, HITS, DESCRIPTION] if label_predicate else []
    target = "?s" if invert else "?o"
    optional = " ".join(f"OPTIONAL {{ {target} <{name}> ?text{index} }}" for index, name in enumerate(predicates))
    columns = " ".join(f"?text{index}" for index in range(len(predicates)))
    query = f"SELECT ?s ?o {columns} {_from(graph)} WHERE {{ ?s <{relation}> ?o {optional} }}"
    for subject, value, *texts in select(store, query).rows:
        yield node_text(subject), relation, node_text(value), isinstance(value, Literal)
        for predicate, text in zip(predicates, texts, strict=True):
            if isinstance(text, Literal):
                yield node_text(subject if invert else value), predicate, text.value, True


def _from(graph: str | None) -> str:
    return f"FROM <{graph}>" if graph else ""


def store_to_rows(store: Queryable, query: Query | None, request: Request) -> LinkRows:
    """The links that the user's query selects, else those of the relation or the graph."""
    graph, relation = request.graph, request.relation
    if query:
        answer = store.run(query, graph)
        assert isinstance(answer, Solutions)
        if query.form == "CONSTRUCT":
            return triples_to_rows(TriplesByPredicate(answer.statements()), request)
        return records_to_rows(rows_of_results(answer, request.reading.columns, request.findings), request)
    if not relation:
        return triples_to_rows(TriplesByPredicate(everything(store, graph)), request)
    described = description(store, graph, relation)
    datasets = DescribedDatasets(TriplesByPredicate(described))
    dataset = datasets.dataset_of([relation])
    predicate = label_predicate({**(datasets.fields(dataset) if dataset else {}), **request.given})
    found = links(store, graph, relation, predicate if request.wants_texts else None, request.invert)
    return triples_to_rows(TriplesByPredicate(chain(described, found)), request)
