"""Finding which field is which, by names and values together.

The source is found first, then the texts, then the target among what is left. Each step narrows its candidates by one
piece of evidence after another. If more than one is left, the user is asked: we never guess between two readings.
"""

import re
import shlex
from collections.abc import Callable, Sequence

from ...model.errors import DumpError
from ...model.options import RECORD_ROLES
from ...model.text import quoted
from ..identifiers import IdentifierSelector, mentions
from ..request import Request
from . import field_names
from .fields import Field
from .records import Register
from .roles import Roles, shown

_READINGS_SHOWN = 4


def found_roles(register: Register, request: Request) -> Roles:
    """The roles as they are in the dump, that is, after any --invert."""
    return _Finder(register, request).roles()


def _narrowed(fields: list[Field], *tests: Callable[[Field], object]) -> list[Field]:
    for test in tests:
        fields = list(filter(test, fields)) or fields
    return fields


def _are_plain_ends(first: Field, second: Field) -> bool:
    """Whether nothing speaks against reading two columns, such as ?s and ?o, as source and target."""
    says_otherwise = first.authority or first.has_gnd_numbers or second.authority or second.has_phrases
    return (first.has_uris and second.has_uris) or not says_otherwise


class _Finder:
    """The search in one register."""

    def __init__(self, register: Register, request: Request) -> None:
        self._register = register
        self._request = request
        self._findings = request.findings.of(register.first_file)
        self._fields = [Field(name, values, register.has_names) for name, values in register.samples.items() if values]
        # Names and places are those before --invert, and the patterns those after it.
        self._source_word, self._target_word = ("target", "source") if request.invert else ("source", "target")
        self._source_place, self._target_place = (1, 0) if request.invert else (0, 1)
        self._roles: Roles = {}

    def roles(self) -> Roles:
        source = self._one("source", self._sources())
        rest = [field for field in self._fields if field is not source]
        for role in ("hits", "description", "relation", "annotation"):
            named = _narrowed([field for field in rest if field.role == role], lambda f: f.word == f.role)
            if named and (role == "relation" or self._request.wants_texts):
                self._one(role, named)
        if self._request.wants_texts:
            self._find_label(source, rest)
        if targets := self._targets(source, rest):
            self._one("target", targets)
        return self._roles

    def _one(self, role: str, candidates: Sequence[Field | None]) -> Field:
        """None stands for the reading in which the role stays empty."""
        if len(candidates) > 1 or not candidates[0]:
            raise self._question(role, candidates)
        self._roles[role] = [candidates[0].name]
        return candidates[0]

    def _at(self, place: int) -> Field | None:
        return self._fields[place] if place < len(self._fields) else None

    def _sources(self) -> list[Field]:
        selector = self._request.sources
        found = self._sources_under(selector) if selector else self._sources_without_prefix()
        if found:
            return found
        kind = f"{selector.noun}s" if selector else "URIs or GND numbers"
        cure = "check PREFIX" if selector else "give --set PREFIX=… for bare identifiers"
        message = (
            f"no column holds {kind}; {cure}, or name one with --columns source=…. There are {shown(self._register)}"
        )
        raise self._findings.refusal("no-usable-links", message)

    def _sources_under(self, selector: IdentifierSelector) -> list[Field]:
        authority = selector.authority
        fields = [field for field in self._fields if field.authority in (None, authority) or field.fit(selector, False)]
        told = [field for field in fields if field.word == self._source_word]
        if told and told[0].fit(selector, True):
            return told

        def is_named(field: Field) -> bool:
            return field.is_named and mentions(field.name, selector.names)

        is_distinctive = bool(authority and authority.is_distinctive)
        fitting = [field for field in fields if field.fit(selector, is_distinctive or is_named(field)) > 0.5]
        named = [field for field in fields if is_named(field) and field.fit(selector, True)]
        # A column such as sameAs mixes authorities, and ours may be the rarer one.
        if found := [*dict.fromkeys([*fitting, *named])] or [field for field in fields if field.fit(selector, False)]:
            found = _narrowed(
                found,
                lambda field: not field.is_named and field is self._at(self._source_place),
                lambda field: field_names.names_only(field.name, selector.names),
                is_named,
                lambda field: field.role != "target",
                lambda field: field.has_gnd_numbers or field.has_uris,
            )
            is_one = len({tuple(tuple(selector.select(v).identifiers) for v in field.values) for field in found}) == 1
            return found[:1] if is_one else found
        first = self._at(self._source_place)
        by_name = told or [field for field in fields if field.word == "id" and not self._request.invert]
        by_place = [first] if first in fields and first and not first.role and not is_distinctive else []
        return [field for field in by_name or by_place if field.fit(selector, True) or told]

    def _sources_without_prefix(self) -> list[Field]:
        if told := [field for field in self._fields if field.word == self._source_word]:
            return told
        targets = self._request.targets
        usable = [
            field
            for field in self._fields
            if (field.has_uris or field.has_gnd_numbers)
            and field.word != self._target_word
            and field.role != "relation"
        ]
        if self._request.invert:
            return _narrowed(usable, lambda field: field.word != "id", lambda field: field is not self._at(0))[:1]
        usable = _narrowed(usable, lambda field: not (targets and field.fit(targets, bool(targets.authority)) > 0.5))
        usable = _narrowed(usable, lambda field: field.word == "id", lambda field: field.role != "target")
        # Without a pattern at either end, bare GND numbers can only be sources.
        numbers = [] if targets else [field for field in usable if field.has_gnd_numbers]
        return _narrowed(numbers, lambda field: field_names.names_only(field.name, ("gnd", "pnd"))) or usable[:1]

    def _find_label(self, source: Field, rest: list[Field]) -> None:
        order = field_names.NAMES["label"]
        named = [field for field in rest if field.role == "label"]
        best = min((field.word for field in named if field.word in order), key=order.index, default="")
        surnames, forenames = ([f for f in rest if f.role == role][:1] for role in ("surname", "forename"))
        labels = _narrowed(
            named,
            lambda field: field.word == best,
            lambda field: field.word == "preflabel",
            lambda field: field.word == source.word + "label",
            lambda field: any(field.word == other.word + "label" for other in rest if other.role == "target"),
        )
        if surnames and (best in ("", "title", "titel") or (forenames and best == "name")):
            self._roles["label"] = [field.name for field in surnames + forenames]
        elif labels:
            label = self._one("label", labels)
            # Beside Vorname, Name is the surname, unless it holds the whole name.
            if forenames and label.word == "name" and not label.has_phrases:
                self._roles["label"].append(forenames[0].name)

    def _targets(self, source: Field, rest: list[Field]) -> Sequence[Field | None]:
        request = self._request
        if told := [field for field in rest if field.word == self._target_word]:
            return told
        free = [field for field in rest if field.role in (None, "source", "target")]
        second = self._at(self._target_place) if source is self._at(self._source_place) else None
        second = second if second in free else None
        own = request.sources
        urls = [f for f in free if f.has_uris and (len(self._fields) == 2 or not own or f.fit(own, False) <= 0.5)]
        if request.count:
            return _narrowed(urls, lambda f: f.role == "target", lambda f: f is second)[:1] or [
                field for field in free if field is second and (field.may_be_own_id or not field.is_named)
            ]
        if request.targets:
            return self._targets_under(request.targets, source, free, second)
        if not urls:
            message = (
                "there is no target column; give the targets' pattern with --set TARGET=https://…/{ID}, or name a "
                f"column of URLs with --columns. There are {shown(self._register)}"
            )
            raise self._findings.refusal("no-usable-links", message)
        return _narrowed(
            urls, lambda field: field.role == "target", lambda field: not field.is_named and field is second
        )

    def _targets_under(
        self, selector: IdentifierSelector, source: Field, free: list[Field], second: Field | None
    ) -> Sequence[Field | None]:
        authority = selector.authority

        def fits(field: Field) -> bool:
            return (
                field.fit(selector, bool(authority and (authority.is_distinctive or field.authority is authority)))
                > 0.5
            )

        if fitting := list(filter(fits, free)):
            return _narrowed(
                fitting, lambda f: f.role == "target", lambda f: field_names.names_only(f.name, selector.names)
            )
        if second and not second.is_named:
            return self._unnamed_second(second)
        if second and len(self._fields) == 2 and not source.role and _are_plain_ends(source, second):
            return [second]
        named = [field for field in free if field.role == "target"]
        if bare := [field for field in named if not field.has_uris]:
            return bare
        # A TARGET such as …/gnd/{ID} says itself what it takes.
        last_segment = re.split("[/?&]", selector.pattern.texts[0].rstrip("/"))[-1]
        sources = self._request.sources.authority if self._request.sources else source.authority
        if sources and "." not in last_segment and mentions(last_segment, sources.names):
            return []
        doubtful = named + [
            field
            for field in free
            if field.may_be_own_id and (source.word != "id" or field_names.is_id_name(field.name))
        ]
        return [*_narrowed(doubtful, lambda field: "." not in field.name), None] if doubtful else []

    def _unnamed_second(self, second: Field) -> list[Field]:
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

    def _question(self, role: str, candidates: Sequence[Field | None]) -> DumpError:
        def reading(field: Field | None) -> str:
            roles = {**self._roles, role: [field.name] if field else []}
            if self._request.invert:
                roles["source"], roles["target"] = roles.get("target", []), roles["source"]
            roles["label"] = roles.get("label") or roles.pop("annotation", [])
            told = ",".join(f"{name}={'+'.join(roles[name])}" for name in RECORD_ROLES if roles.get(name))
            meaning = (
                f"if TARGET takes {field.name if field else self._roles['source'][0]}" if None in candidates else ""
            )
            return f"--columns {shlex.quote(told)} {meaning}".strip()

        few = [*candidates[:-1][: _READINGS_SHOWN - 1], candidates[-1]]
        more = ", and add the other roles" * (role != "target")
        message = f"more than one column could be the {role}. Choose {', or '.join(map(reading, few))}{more}"
        return self._findings.refusal("no-usable-links", f"{message}. There are {shown(self._register)}")
