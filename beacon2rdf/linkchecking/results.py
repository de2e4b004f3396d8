"""What a link check finds."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..model.errors import BeaconError

Verdict = Literal["ok", "moved", "dead", "unknown"]


class CheckedLink(NamedTuple):
    """One link, and what has become of it."""

    source: str
    target: str
    status: int | None
    """The HTTP status of the last answer, after all redirects; None if none came."""
    verdict: Verdict
    reason: str = ""
    moved_to: str | None = None


@dataclass
class LinkCheck:
    """The result for one dump. It is true if no link was dead and at least one answered."""

    file: str
    links: list[CheckedLink] = field(default_factory=list)
    target: str | None = None
    """A TARGET that would cure the moved or the dead links."""
    is_sample: bool = False
    """Whether the dump has more targets than were asked for."""
    error: BeaconError | None = None
    """Why the dump could not be read."""

    def count(self, *verdicts: Verdict) -> int:
        return sum(link.verdict in verdicts for link in self.links)

    def __bool__(self) -> bool:
        return not self.count("dead") and self.count("ok", "moved") > 0
