"""Telling a server that will not answer a kind of query from one that has broken down."""

import re

from ..model.errors import HttpError

NO_NAMED_GRAPHS = (
    r"quads? ?mode|triples ?mode|(?:graphs?|quads?)\b.{0,40}(?:not |un)support|(?:not|n't) support.{0,20}(?:graph|quad)"
)
"""Matches how servers say that they have no named graphs."""


def is_refusal(error: HttpError, cause: str) -> bool:
    """Whether the server refuses this kind of query. A status 500 counts only if its message matches the cause."""
    return error.status in (400, 422, 501) or (error.status == 500 and bool(re.search(cause, error.message, re.I)))
