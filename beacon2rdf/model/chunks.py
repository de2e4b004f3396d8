"""Cutting a stream into lists of a handy size."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")

BATCH_CHARACTERS = 2 << 20
"""Roughly the most text in one batch. Writing it takes several copies."""


def chunked(items: Iterable[T], size: int) -> Iterator[list[T]]:
    iterator = iter(items)
    while chunk := list(islice(iterator, size)):
        yield chunk


def chunked_by_size(items: Iterable[T], most_items: int, size_of: Callable[[T], int]) -> Iterator[list[T]]:
    """Yield lists of `most_items`, or of fewer where the items are long."""
    chunk: list[T] = []
    size = 0
    for item in items:
        chunk.append(item)
        size += size_of(item)
        if len(chunk) >= most_items or size >= BATCH_CHARACTERS:
            yield chunk
            chunk, size = [], 0
    if chunk:
        yield chunk
