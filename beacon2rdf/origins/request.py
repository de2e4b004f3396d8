"""What the user asks of an origin, and what the origin tells them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ..model.findings import Findings
from ..model.options import ReadSettings
from ..model.text import plural, printable
from ..uris.pattern import Pattern
from .identifiers import IdentifierSelector

BLANK_LINKS = "link", "with a blank node"
OTHER_IDENTIFIERS = "identifier", "of other authorities"
UNKNOWN_FILES = "file", "of no known kind"
NOT_SELECTED = "record", "not selected by --where"
_UNUSED_SHOWN = 12


@dataclass
class Account:
    """What was read and what was not, so that a person can see a wrong reading at once."""

    roles: dict[str, dict[str, None]] = field(default_factory=dict)
    left_out: Counter[tuple[str, str]] = field(default_factory=Counter)
    """By a noun and what follows it, such as ("record", "without a GND number")."""
    unused: dict[str, None] = field(default_factory=dict)
    """The columns that have values and no role."""
    shared_identifiers: tuple[int, str] = 0, ""
    """How many identifiers stand on several records, and one of them."""

    def note(self, **roles: str) -> None:
        for role, name in roles.items():
            if name:
                self.roles.setdefault(role, {})[name] = None

    def roles_as_text(self) -> str:
        return ", ".join(f"{role}: {' or '.join(names)}" for role, names in self.roles.items())

    def unused_as_text(self) -> str:
        names = [printable(name, 60) for name in self.unused]
        more = len(names) - _UNUSED_SHOWN
        return ", ".join(names[:_UNUSED_SHOWN]) + (f" and {more:,} more" if more > 0 else "")

    def left_out_as_text(self) -> str:
        return ", ".join(
            f"{plural(count, noun)} {rest}" for (noun, rest), count in self.left_out.most_common() if count
        )


@dataclass(frozen=True)
class Request:
    """The checked options of one extraction, and where its findings go."""

    reading: ReadSettings
    findings: Findings
    relations: Sequence[str] = ()
    """As written: a prefix may be the data's own."""
    columns: Mapping[str, str | int] = field(default_factory=dict)
    """The column for each role, if the user told us. An int is a place in the form by position."""
    records: str | None = None
    where: Mapping[str, frozenset[str]] = field(default_factory=dict)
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
    account: Account = field(default_factory=Account)

    @property
    def given(self) -> Mapping[str, str]:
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
        """What a given PREFIX selects."""
        return self._selector("PREFIX")

    @cached_property
    def targets(self) -> IdentifierSelector | None:
        """What would fit a given TARGET."""
        return self._selector("TARGET")

    def _selector(self, name: str) -> IdentifierSelector | None:
        pattern = Pattern.parse(self.given.get(name, ""))
        return None if pattern.is_whole_uri else IdentifierSelector(pattern)
