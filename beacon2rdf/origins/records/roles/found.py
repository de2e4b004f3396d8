"""Finding which field is which, by names and values together.

The source is found first, then the texts, then the target among what is left. Each step narrows its candidates by one
piece of evidence after another. If more than one is left, the user is asked: we never guess between two readings.
"""

import re
import shlex
from collections.abc import Callable, Sequence

from ....model.errors import DumpError
from ....model.options import RECORD_ROLES
from ....model.text import quoted
from ....uris.authorities import GND, identify
from ...identifiers import IdentifierSelector, has_name_in
from ...request import Request
from .. import field_names
from ..field_values import SampledField, fields_of
from ..record_set import NamedFields, RecordSet, Roles

_READINGS_SHOWN = 4


def found_roles(records: RecordSet, request: Request) -> Roles:
    """The roles as they are in the dump, that is, after any --invert."""
    names = _RoleFinder(records, request).find()
    roles = {role: list(map(NamedFields.of, fields)) for role, fields in names.items()}
    return records.with_nearest_texts(roles) if request.wants_texts else roles


def _narrowed(fields: list[SampledField], *tests: Callable[[SampledField], object]) -> list[SampledField]:
    """The fields that pass each test in turn. A test that none passes is skipped."""
    for test in tests:
        fields = list(filter(test, fields)) or fields
    return fields


def _with_role(role: str, fields: Sequence[SampledField]) -> list[SampledField]:
    return [field for field in fields if field.role == role]


class _RoleFinder:
    """The search in one set of records."""

    def __init__(self, records: RecordSet, request: Request) -> None:
        self._records = records
        self._request = request
        self._findings = request.findings.of(records.first_file)
        self._fields = fields_of(records)
        # Names and places are those before --invert, and the patterns those after it.
        self._source_word, self._target_word = ("target", "source") if request.invert else ("source", "target")
        first, second = [*self._fields, None, None][:2]
        self._in_source_place, self._in_target_place = (second, first) if request.invert else (first, second)
        self._roles: dict[str, list[str]] = {}

    def find(self) -> dict[str, list[str]]:
        source = self._assign("source", self._sources())
        rest = [field for field in self._fields if field is not source]
        wants_texts = self._request.wants_texts
        for role in ("hits", "description", "relation", "annotation") if wants_texts else ("relation",):
            if named := _narrowed(_with_role(role, rest), lambda field: field.word == field.role):
                self._assign(role, named)
        if wants_texts:
            self._assign_label(source, rest)
        if targets := self._targets(source, rest):
            self._assign("target", targets)
        return self._roles

    def _assign(self, role: str, candidates: Sequence[SampledField | None]) -> SampledField:
        """Give the role to the one candidate, or ask. None stands for the reading in which the role stays empty."""
        if len(candidates) > 1 or not candidates[0]:
            raise self._question(role, candidates)
        self._roles[role] = [candidates[0].name]
        return candidates[0]

    def _refusal(self, message: str) -> DumpError:
        return self._findings.refusal("no-usable-links", f"{message}. There are {self._records.describe_fields()}")

    # The source

    def _sources(self) -> list[SampledField]:
        selector = self._request.sources
        if found := self._sources_under(selector) if selector else self._sources_without_prefix():
            return found
        if lost := next((field for field in self._fields if field.has_lost_digits), None):
            cause = f"a spreadsheet has turned the numbers into exponents such as {quoted(lost.values[0])}"
            raise self._refusal(f"{cause}, and digits are lost; format the column as text, and import them again")
        if selector and not selector.authority and any(map(self._is_running_text, self._fields[:1])):
            cause = "this looks like prose or like the lines of another format, not like a list of identifiers"
            raise self._refusal(f"{cause}; if it is one, give --columns source")
        kind = f"{selector.noun}s" if selector else "URIs or GND numbers"
        cure = "check PREFIX" if selector else "give --set PREFIX=… for bare identifiers"
        raise self._refusal(f"no column holds {kind}; {cure}, or name one with --columns source=…")

    def _sources_under(self, selector: IdentifierSelector) -> list[SampledField]:
        fields = [field for field in self._fields if field.may_be_under(selector)]
        called_source = [field for field in fields if field.word == self._source_word]
        if called_source and called_source[0].fit(selector, bare=True):
            return called_source
        if not selector.authority:
            fields = [field for field in fields if not self._is_running_text(field)]
        if with_identifiers := _fields_with_identifiers(fields, selector):
            return self._likeliest_sources(with_identifiers, selector)
        if called_source:
            return called_source
        return [field for field in self._sources_by_convention(fields, selector) if field.fit(selector, bare=True)]

    def _is_running_text(self, field: SampledField) -> bool:
        is_cut_at_commas = not field.is_named and any(other.ends_sentences for other in self._fields)
        return field.has_running_text or (field.has_phrases and is_cut_at_commas)

    def _likeliest_sources(self, fields: list[SampledField], selector: IdentifierSelector) -> list[SampledField]:
        fields = _narrowed(
            fields,
            lambda field: not field.is_named and field is self._in_source_place,
            lambda field: field_names.is_only_name_of(field.name, selector.names),
            lambda field: field.is_typed_as(selector),
            lambda field: field.is_called_after(selector),
            lambda field: field.role != "target",
            lambda field: field.has_gnd_numbers or field.has_uris,
        )
        # Several fields may spell the same identifiers.
        contents = {tuple(tuple(selector.select(value).identifiers) for value in field.values) for field in fields}
        return fields[:1] if len(contents) == 1 else fields

    def _sources_by_convention(self, fields: list[SampledField], selector: IdentifierSelector) -> list[SampledField]:
        """A field called id, else the first, unless the authority's identifiers would have shown."""
        called_id = [field for field in fields if field.word == "id"]
        if called_id and not self._request.invert:
            return called_id
        first = self._in_source_place
        if first and first in fields and not first.role and not selector.is_distinctive:
            return [first]
        return []

    def _sources_without_prefix(self) -> list[SampledField]:
        if called_source := [field for field in self._fields if field.word == self._source_word]:
            return called_source
        usable = [field for field in self._fields if field.has_uris or field.has_gnd_numbers]
        usable = [field for field in usable if field.word != self._target_word and field.role != "relation"]
        if self._request.invert:
            return _narrowed(usable, lambda field: field.word != "id", lambda field: field is not self._fields[0])[:1]
        targets = self._request.targets
        if targets:
            usable = _narrowed(usable, lambda field: field.fit(targets, bare=bool(targets.authority)) <= 0.5)
        usable = _narrowed(usable, lambda field: field.word == "id", lambda field: field.role != "target")
        # Without a pattern at either end, bare GND numbers can only be sources.
        numbers = [] if targets else [field for field in usable if field.has_gnd_numbers]
        return _narrowed(numbers, lambda field: field_names.is_only_name_of(field.name, GND.names)) or usable[:1]

    # The label

    def _assign_label(self, source: SampledField, rest: list[SampledField]) -> None:
        named = _with_role("label", rest)
        usual_words = [field.word for field in named if field.word in field_names.NAMES["label"]]
        best_word = min(usual_words, key=field_names.rank, default="")
        surnames, forenames = _with_role("surname", rest)[:1], _with_role("forename", rest)[:1]
        has_no_better_name = best_word in ("", "title", "titel") or (forenames and best_word == "name")
        if surnames and has_no_better_name:
            self._roles["label"] = [field.name for field in surnames + forenames]
            return
        labels_of_targets = {field.word + "label" for field in _with_role("target", rest)}
        labels = _narrowed(
            named,
            lambda field: field.word == best_word,
            lambda field: field.word == "preflabel",
            lambda field: field.word == source.word + "label",
            lambda field: field.word in labels_of_targets,
        )
        if labels:
            label = self._assign("label", labels)
            # Beside Vorname, Name is the surname, unless it holds the whole name.
            if forenames and label.word == "name" and not label.has_phrases:
                self._roles["label"].append(forenames[0].name)

    # The target

    def _targets(self, source: SampledField, rest: list[SampledField]) -> Sequence[SampledField | None]:
        if called_target := [field for field in rest if field.word == self._target_word]:
            return called_target
        free = [field for field in rest if field.role in (None, "source", "target")]
        is_in_order = source is self._in_source_place and self._in_target_place in free
        second = self._in_target_place if is_in_order else None
        if self._request.count:
            return self._counted_things(free, second)
        if self._request.targets:
            return self._targets_under(self._request.targets, source, free, second)
        if urls := self._urls_among(free):
            return _narrowed(
                urls, lambda field: field.role == "target", lambda field: not field.is_named and field is second
            )
        raise self._refusal(
            "there is no target column; give the targets' pattern with --set TARGET=https://…/{ID}, or name a "
            "column of URLs with --columns"
        )

    def _urls_among(self, fields: list[SampledField]) -> list[SampledField]:
        """The fields of URLs, without those that only spell the source again."""
        urls = [field for field in fields if field.has_uris]
        sources = self._request.sources
        if not sources or len(self._fields) == 2:
            return urls
        others = [field for field in urls if field.fit(sources, bare=False) <= 0.5]
        # A mirror's page about the source can be meant as the target. The source's own URI cannot.
        mirrors = [field for field in _with_role("target", urls) if sources.authority and not field.mostly(identify)]
        return others or mirrors

    def _counted_things(self, free: list[SampledField], second: SampledField | None) -> list[SampledField]:
        """The field whose distinct values --count counts."""
        if urls := self._urls_among(free):
            return _narrowed(urls, lambda field: field.role == "target", lambda field: field is second)[:1]
        return [second] if second and (second.may_be_own_id or not second.is_named) else []

    def _targets_under(
        self, selector: IdentifierSelector, source: SampledField, free: list[SampledField], second: SampledField | None
    ) -> Sequence[SampledField | None]:
        if fitting := [field for field in free if _fits_target(field, selector)]:
            return _narrowed(
                fitting,
                lambda field: field.role == "target",
                lambda field: field_names.is_only_name_of(field.name, selector.names),
            )
        if second and not second.is_named:
            return self._unnamed_second(second)
        is_pair = len(self._fields) == 2 and not source.role
        if second and is_pair and _are_plain_ends(source, second) and not _may_number_pages(second, source):
            return [second]
        named = _with_role("target", free)
        if bare := [field for field in named if not field.has_uris and not _may_number_pages(field, source)]:
            return bare
        if self._takes_source_identifier(selector, source):
            return []
        own_ids = [field for field in free if field.may_be_own_id]
        if source.word == "id":
            own_ids = [field for field in own_ids if field_names.is_id_name(field.name)]
        doubtful = _narrowed(named + own_ids, lambda field: "." not in field.name)
        return [*doubtful, None] if doubtful else []

    def _takes_source_identifier(self, target: IdentifierSelector, source: SampledField) -> bool:
        """Whether TARGET says itself that it takes the source's identifier, as …/gnd/{ID} does."""
        last_segment = re.split("[/?&]", target.pattern.texts[0].rstrip("/"))[-1]
        authority = self._request.sources.authority if self._request.sources else source.authority
        return authority is not None and "." not in last_segment and has_name_in(last_segment, authority.names)

    def _unnamed_second(self, second: SampledField) -> list[SampledField]:
        """Read the second column of a table without a header, and report what else it might be."""
        value = quoted(second.values[0])
        if second.has_phrases:
            self._roles["label"] = [second.name]
            doubt = f"{value} is read as a label; if it is the target, use --columns source,target"
        elif second.share(lambda text: re.fullmatch("[0-9]{1,5}", text)) == 1:
            doubt = f"{value} is read as the target; if it is a number of hits, use --columns source,hits"
        elif second.mostly(lambda text: text.isalpha() and text.istitle()):
            doubt = f"{value} is read as the target; if it is a name, use --columns source,label"
        else:
            return [second]
        self._findings.add("column-doubt", f"the table has no header, and {doubt}")
        return [] if second.has_phrases else [second]

    # Asking

    def _question(self, role: str, candidates: Sequence[SampledField | None]) -> DumpError:
        *others, last = candidates
        options = []
        for field in [*others[: _READINGS_SHOWN - 1], last]:
            option = self._option_for(role, field)
            if None in candidates:
                option += f" if TARGET takes {field.name if field else self._roles['source'][0]}"
            options.append(option)
        more = "" if role == "target" else ", and add the other roles"
        return self._refusal(f"more than one column could be the {role}. Choose {', or '.join(options)}{more}")

    def _option_for(self, role: str, field: SampledField | None) -> str:
        """The --columns that gives the role to the field, and keeps the roles found so far."""
        roles = {**self._roles, role: [field.name] if field else []}
        if self._request.invert:
            roles["source"], roles["target"] = roles.get("target", []), roles["source"]
        roles["label"] = roles.get("label") or roles.pop("annotation", [])
        told = ",".join(f"{name}={'+'.join(roles[name])}" for name in RECORD_ROLES if roles.get(name))
        return f"--columns {shlex.quote(told)}"


def _fields_with_identifiers(fields: list[SampledField], selector: IdentifierSelector) -> list[SampledField]:
    named = [field for field in fields if field.is_called_after(selector) or field.is_typed_as(selector)]
    mostly = [field for field in fields if field.fit(selector, bare=selector.is_distinctive or field in named) > 0.5]
    partly = [field for field in named if field not in mostly and field.fit(selector, bare=True)]
    # A column such as sameAs mixes authorities, and ours may be the rarer one.
    return mostly + partly or [field for field in fields if field.fit(selector, bare=False)]


def _fits_target(field: SampledField, selector: IdentifierSelector) -> bool:
    may_be_bare = selector.is_distinctive or (selector.authority is not None and field.authority is selector.authority)
    return field.fit(selector, bare=may_be_bare) > 0.5


def _are_plain_ends(first: SampledField, second: SampledField) -> bool:
    """Whether nothing speaks against reading two columns, such as ?s and ?o, as source and target."""
    says_otherwise = first.authority or first.has_gnd_numbers or second.authority or second.has_phrases
    return (first.has_uris and second.has_uris) or not says_otherwise


def _may_number_pages(field: SampledField, source: SampledField) -> bool:
    """Whether the field may be the page number of an answer, around a list of sources."""
    return field.word in ("page", "seite") and source.has_lists and "." in source.name
