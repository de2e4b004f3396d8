"""What the user asks of an origin, and what the origin tells them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ..model.findings import Findings
from ..model.options import ReadSettings
from ..model.text import plural
from ..uris.pattern import Pattern
from .identifiers import IdentifierSelector

BLANK_LINKS = "link", "with a blank node"
OTHER_IDENTIFIERS = "identifier", "of other authorities"


@dataclass
class Account:
    """What was read and what was not, so that a person can see a wrong reading at once."""

    roles: dict[str, dict[str, None]] = field(default_factory=dict)
    left_out: Counter[tuple[str, str]] = field(default_factory=Counter)
    """By a noun and what follows it, such as ("record", "without a GND number")."""

    def note(self, **roles: str) -> None:
        for role, name in roles.items():
            if name:
                self.roles.setdefault(role, {})[name] = None

    def roles_as_text(self) -> str:
        return ", ".join(f"{role}: {' or '.join(names)}" for role, names in self.roles.items())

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
