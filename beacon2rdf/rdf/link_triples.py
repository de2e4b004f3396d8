"""Which triples a batch gives: those that no earlier link has given."""

from ..bulk.interleaving import Pieces, only_where
from ..model.columns import Column
from ..model.links import SAYS_DESCRIPTION, SAYS_HITS, SAYS_LABEL, SAYS_LINK, Batch
from ..model.vocabulary import DESCRIPTION, HITS


def where_link_is_new(batch: Batch, pieces: Pieces) -> Pieces:
    """Return the pieces of the link triple, left out where an earlier link has said it."""
    return only_where(_unsaid(batch, ["new"] * len(batch), SAYS_LINK), pieces) if batch.repeats else pieces


def target_texts(batch: Batch) -> list[tuple[str, Column, bool]]:
    """Return for each triple about the target its predicate, its new values, and whether they are numbers."""
    kinds = [
        (batch.label_predicate, batch.labels, SAYS_LABEL),
        (HITS, batch.hits, SAYS_HITS),
        (DESCRIPTION, batch.descriptions, SAYS_DESCRIPTION),
    ]
    return [(predicate, _unsaid(batch, values, bit), bit == SAYS_HITS) for predicate, values, bit in kinds if values]


def _unsaid(batch: Batch, values: Column, bit: int) -> Column:
    if batch.repeats:
        values = list(values)
        for row, said in batch.repeats.items():
            if said & bit:
                values[row] = ""
    return values
