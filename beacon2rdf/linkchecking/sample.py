"""A random sample of a dump's targets, drawn in one pass."""

from hashlib import blake2b
from heapq import nsmallest

from ..model.dump import Dump, take_batches


def sample_of(dump: Dump, size: int | None) -> tuple[list[tuple[str, str]], bool]:
    """Return the source and the target of some links, and whether there are more targets.

    The targets with the lowest hashes are taken. So the order of the lines does not count, and a dump that grows
    keeps most of its sample.
    """
    sources: dict[str, str] = {}
    has_more = False
    for batch in take_batches(dump):
        for source, target in zip(batch.sources.full(), batch.targets.full(), strict=True):
            sources.setdefault(target, source)
        if size and len(sources) > size:
            sources, has_more = {target: sources[target] for target in nsmallest(size, sources, key=_hash)}, True
    return [(sources[target], target) for target in sorted(sources, key=_hash)], has_more


def _hash(target: str) -> bytes:
    return blake2b(target.encode(), digest_size=8).digest()
