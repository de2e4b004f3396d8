"""What the harvester asks of a place that it keeps in step."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol

from ...model.dump import Dump
from ...model.errors import BeaconError
from ...model.harvest_result import HarvestResult, failure
from .downloading import Arrival, SourceVersion
from .source_list import ListedSource


class HeldSource(NamedTuple):
    """What a destination holds of a source."""

    links: int = 0
    findings: int = 0
    version: SourceVersion = SourceVersion()


class HarvestDestination(Protocol):
    """A link index or a triple store. Nothing is written to it before `update`."""

    name: str
    held: dict[str, HeldSource]
    """The sources as they were before this run."""
    needs_all_arrivals: bool
    """Whether it starts only when the last source is there."""

    def current_version(self, source: ListedSource) -> SourceVersion:
        """Return the version that needs no work if it comes again. It is empty if any would."""

    def update(self, arrivals: Iterable[Arrival]) -> Iterator[HarvestResult]:
        """Take in each listed source."""

    def remove(self, name: str) -> None: ...

    def finish(self) -> Iterator[HarvestResult]:
        """Do what is left once all sources are in, and yield any result about the whole."""


def replaced(name: str, dump: Dump, old: HeldSource, new: HeldSource, changes: tuple[int, int]) -> HarvestResult:
    """Return the result of a source whose links have been replaced."""
    doubts = [finding for finding in dump.findings if finding.code == "maybe-incomplete"]
    status = "updated" if old.version.digest else "new"
    return HarvestResult(name, status, new.links, new.findings, new.links - old.links, *changes, doubts=doubts)


def unchanged(name: str, old: HeldSource) -> HarvestResult:
    return HarvestResult(name, "unchanged", old.links, old.findings)


def failed(name: str, old: HeldSource, error: BeaconError) -> HarvestResult:
    error.file = name
    return failure(name, error, old.links, old.findings)
