"""What the values of a field say about it."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property

from ...model.text import normalize
from ...uris import gnd
from ...uris.authorities import authority_spelt_in
from ...uris.authority import Authority
from ...uris.relations import resolve_relation
from ..identifiers import ABSOLUTE, GROUPED_DIGITS, IdentifierSelector, has_name_in
from ..terms import FLAWED
from . import field_names
from .neighbours import names_own_authority
from .record_set import RecordSet
from .spreadsheet_numbers import SCIENTIFIC, as_whole_numbers

_WHOLE_NUMBER = re.compile(rf"\+?[0-9]+(?:[.,]0+)?|{GROUPED_DIGITS.pattern}")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}(?:-[0-9]{2}(?:T.*)?)?|[0-9]{1,2}[./][0-9]{1,2}[./][0-9]{2,4}")
_LINE_OF_A_FORMAT = re.compile(
    r"[%=@#*/;-]|[A-Z][A-Z0-9]{1,3}\s+- |[0-9]{3}[A-Za-z@]?\s|.*[0-9]:[0-9]{2}:[0-9]{2}.* |"
    r"[\w.-]+\s*=|[a-z][\w.-]*:\s|.*(?:[{}<>$]|\s\s)"
)
_SENTENCE = re.compile(r"(?:\S+ ){3,}[^A-Z]\S+[.!?:]$|(?:\S+ ){7}")
_REST_OF_SENTENCE = re.compile(r"[a-zß-ÿ]+(?: \S+){2,}[.!?]")
_IDENTIFIER = re.compile(r"\S*[0-9_]\S*|[a-z]+(?:[-./][a-z]+)+")


@dataclass(frozen=True, eq=False)
class SampledField:
    """A field that is not empty throughout, with some of its values."""

    name: str
    values: list[str]
    is_named: bool = True
    neighbour_values: Collection[str] = ()
    """Some values of the fields that may name its authority."""
    has_lists: bool = False

    def renamed(self, name: str) -> "SampledField":
        return replace(self, name=name)

    def share(self, holds: Callable[[str], object]) -> float:
        return sum(1 for value in self.values if holds(value)) / len(self.values)

    def mostly(self, holds: Callable[[str], object]) -> bool:
        return self.share(holds) > 0.5

    @cached_property
    def role(self) -> str | None:
        """The role that the field's name suggests, unless its values overrule that."""
        role = field_names.role_of(self.name) if self.is_named else None
        if role == "hits":
            return role if self.mostly(_WHOLE_NUMBER.fullmatch) else None
        if role == "relation":
            return role if self.share(lambda value: resolve_relation(normalize(value))) else None
        return None if role == "label" and self.has_uris and self.word != "label" else role

    @cached_property
    def word(self) -> str:
        """The name in lower case, without spaces or punctuation."""
        return field_names.as_one_word(self.name) if self.is_named else ""

    @cached_property
    def has_uris(self) -> bool:
        return self.mostly(lambda value: ABSOLUTE.match(value.removeprefix(FLAWED)))

    @cached_property
    def has_gnd_numbers(self) -> bool:
        return gnd.are_mostly_numbers([normalize(value) for value in self.values])

    @cached_property
    def has_phrases(self) -> bool:
        return not self.has_uris and self.mostly(lambda value: " " in value)

    @cached_property
    def has_running_text(self) -> bool:
        """Whether the values are prose, or the lines of some format. Titles and names are neither."""
        return not self.has_uris and self.mostly(lambda value: _SENTENCE.match(value) or _LINE_OF_A_FORMAT.match(value))

    @cached_property
    def ends_sentences(self) -> bool:
        """Whether the values are what follows the commas in prose."""
        return self.mostly(_REST_OF_SENTENCE.fullmatch)

    @cached_property
    def has_lost_digits(self) -> bool:
        return self.share(SCIENTIFIC.fullmatch) == 1

    @cached_property
    def authority(self) -> Authority | None:
        """The authority that the field is named after, or that its values are spelt as identifiers of."""
        if self.is_named and (named := field_names.authority_named(self.name)):
            return named
        claimed = {authority_spelt_in(value) for value in self.values}
        return claimed.pop() if len(claimed) == 1 else None

    @cached_property
    def may_be_own_id(self) -> bool:
        """Whether the field could be what a publisher's pages are called by."""
        is_something_else = self.role not in (None, "source") or self.has_uris or self.authority
        if is_something_else or self.has_lists:
            return False
        if field_names.is_id_name(self.name):
            return True
        is_dated = field_names.is_date_name(self.name) or self.mostly(_DATE.fullmatch)
        is_mostly_distinct = 2 * len(set(self.values)) > len(self.values)
        return not is_dated and is_mostly_distinct and self.mostly(_IDENTIFIER.fullmatch)

    def fit(self, selector: IdentifierSelector, bare: bool) -> float:
        """The share of cells with an identifier. Unless `bare`, one counts only if it is spelt with its namespace."""

        def fits(value: str) -> bool:
            found = selector.select(value).identifiers
            is_spelt = any(authority_spelt_in(word) or ABSOLUTE.match(word) for word in value.split())
            return bool(found) and (bare or is_spelt)

        return self.share(fits)

    def may_be_under(self, selector: IdentifierSelector) -> bool:
        """Whether the field is no other authority's. An unknown PREFIX may belong to the same institution."""
        if self.authority in (None, selector.authority) or self.fit(selector, bare=False):
            return True
        return not selector.authority and self.authority is not None and self.authority.is_advisory

    def is_called_after(self, selector: IdentifierSelector) -> bool:
        return self.is_named and has_name_in(self.name, selector.names)

    def is_typed_as(self, selector: IdentifierSelector) -> bool:
        """Whether a neighbour names the selector's authority for some values."""
        return any(names_own_authority(text, selector) for text in self.neighbour_values)

    def holds_identifiers(self, selector: IdentifierSelector | None) -> bool:
        """Whether some values are surely the selector's identifiers, or without a selector those of any authority."""
        if not selector:
            return self.has_gnd_numbers or self.authority is not None
        if self.is_called_after(selector) or self.is_typed_as(selector):
            return self.fit(selector, bare=True) > 0
        is_distinctive = selector.is_distinctive and not self.authority
        return self.fit(selector, bare=False) > 0 or (is_distinctive and self.fit(selector, bare=True) > 0.5)


def fields_of(records: RecordSet) -> list[SampledField]:
    """The records' own fields that have values."""
    samples = records.all_samples()
    return [
        SampledField(
            name,
            as_whole_numbers(values),
            records.has_names,
            {text for neighbour in records.neighbours(name) for text in samples[neighbour]},
            records.has_lists(name),
        )
        for name, values in records.samples.items()
        if values
    ]
