"""What a night's run did with one dump."""

from collections.abc import Sequence
from dataclasses import dataclass

from .dump import has_lost_half
from .errors import AccessError, BeaconError
from .findings import Finding


@dataclass(frozen=True)
class HarvestResult:
    """What a harvest did with one source. A result about the whole run has no name."""

    name: str
    status: str
    links: int = 0
    findings: int = 0
    change: int = 0
    added: int = 0
    removed: int = 0
    error: BeaconError | None = None
    doubts: Sequence[Finding] = ()
    """The findings that an operator must hear of; the others are the publisher's business."""


class Shrunk(AccessError):
    """The new dump has under half the links of the old."""


def refuse_shrinking(old_links: int, new_links: int) -> None:
    if has_lost_half(old_links, new_links):
        raise Shrunk(f"{new_links:,} links, under half of the {old_links:,} before; --force accepts that")


def failure(name: str, error: BeaconError, links: int, findings: int = 0) -> HarvestResult:
    """Return the result of a dump that keeps its old links."""
    return HarvestResult(name, "shrunk" if isinstance(error, Shrunk) else "failed", links, findings, error=error)
