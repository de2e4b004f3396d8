"""What the user asks of an extraction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ..model.errors import OptionError
from ..model.findings import Findings
from ..model.options import ReadSettings
from ..uris.option_checks import require_language
from ..uris.pattern import Pattern
from .identifiers import IdentifierSelector
from .notes import Notes


@dataclass(frozen=True)
class Request:
    """The checked options of one extraction, and where its findings go."""

    reading: ReadSettings
    findings: Findings
    relations: Sequence[str] = ()
    """The values of --relation as written, since a prefix may be the data's own."""
    types: Sequence[str] = ()
    """Those of --type, likewise."""
    columns: Mapping[str, str | int] = field(default_factory=dict)
    """The column for each role, if the user told us. An int is a place in the form by position."""
    records: str | None = None
    where: Mapping[str, frozenset[str]] = field(default_factory=dict)
    marks: tuple[str, ...] = ()
    """What stands before the identifiers under PREFIX, by --mark."""
    graph: str | None = None
    invert: bool = False
    count: bool = False
    labels: bool = True
    lang: str | None = None
    sheet: str | int | None = None
    context: object = None
    """The JSON-LD context that stands in for remote ones."""
    removed: frozenset[str] = frozenset()
    """The meta fields that the user set to nothing."""
    force: bool = False
    notes: Notes = field(default_factory=Notes)

    def __post_init__(self) -> None:
        require_language(self.lang)
        if self.marks and not self.sources:
            raise OptionError("--mark needs the URIs of the authority: --set PREFIX=https://…/")
        if self.count and "TARGET" not in self.given:
            raise OptionError("--count needs the pattern of the pages that list the hits: --set TARGET=https://…/{ID}")

    @property
    def given(self) -> Mapping[str, str]:
        """The meta fields from --header and --set."""
        return self.reading.meta

    @property
    def wants_texts(self) -> bool:
        return self.labels and not self.count

    @cached_property
    def told_columns(self) -> list[str]:
        """The names in --columns. One with a + may be one name or several."""
        names = [name for name in self.columns.values() if isinstance(name, str)]
        parts = dict.fromkeys(part for name in names for part in (name, *name.split("+")))
        return [part for part in parts if not part.strip().isdecimal()]

    @property
    def told_names(self) -> list[str]:
        """The names of all fields that the user speaks of."""
        return [*self.told_columns, *self.where]

    def selector_of(self, role: str) -> IdentifierSelector | None:
        return {"source": self.sources, "target": self.targets}.get(role)

    @cached_property
    def sources(self) -> IdentifierSelector | None:
        """The identifiers that a given PREFIX selects."""
        return self._selector("PREFIX", self.marks)

    @cached_property
    def targets(self) -> IdentifierSelector | None:
        """The identifiers that would fit a given TARGET."""
        return self._selector("TARGET")

    def _selector(self, name: str, marks: tuple[str, ...] = ()) -> IdentifierSelector | None:
        pattern = Pattern.parse(self.given.get(name, ""))
        return None if pattern.is_whole_uri else IdentifierSelector(pattern, marks)
