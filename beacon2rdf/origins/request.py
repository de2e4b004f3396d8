"""What the user asks of an origin."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..model.findings import Findings
from ..model.options import ReadSettings


@dataclass(frozen=True)
class Request:
    """The checked options of one extraction, and where its findings go."""

    reading: ReadSettings
    findings: Findings
    relation: str | None = None
    graph: str | None = None
    invert: bool = False
    count: bool = False
    labels: bool = True
    removed: frozenset[str] = frozenset()
    """The meta fields that the user set to nothing."""

    @property
    def given(self) -> Mapping[str, str]:
        return self.reading.meta

    @property
    def wants_texts(self) -> bool:
        return self.labels and not self.count
