"""A catalogue to rows: one for each mention, to be counted, or one for each record and identifier."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from ...model.errors import DumpError
from ...model.text import listing, plural, quoted
from ...uris.encoding import host, is_http
from ..envelopes import EMPTY_LIST
from ..records.paths import Path, dotted, names_at_any_depth
from ..records.records_to_rows import records_to_rows, relation_field
from ..records.trees.tree_records import TreeRecords
from ..request import Request
from ..rows import LinkRows, together
from .catalogue import BARE, MENTION, Catalogue, PrunedRecords
from .formats import MARC, PICA
from .survey import short_name

_TAG_AND_CODE = re.compile(r"(?:[0-9A-Za-z]{3}|[0-2][0-9]{2}[A-Z@])(?: ?\$[0-9A-Za-z])?")
_FIELDS_SHOWN = 20
_BARE_BESIDE_MARKED = "bare value", "in a field that has marked ones too"


def catalogue_to_rows(catalogue: Catalogue, request: Request) -> LinkRows:
    for part in catalogue.parts.values():
        part.withdraw(catalogue.pages.outdated_of(part, request.notes))
    parts = [part for part in catalogue.parts.values() if part.size]
    if not parts and catalogue.pages.has_empty_list:
        raise request.findings.refusal("no-usable-links", EMPTY_LIST)
    _require_one_kind(parts, request)
    sources = {part: _source_paths(part, request) for part in parts}
    if not any(sources.values()):
        raise _no_mentions(catalogue, request)
    _require_usable_columns(parts[0], request)
    request.notes.read += [_summary(part, paths, request) for part, paths in sources.items()]
    return together([_rows(part, paths, request) for part, paths in sources.items() if paths])


class _JoinedRecords(TreeRecords):
    """Pruned records, in which the name `MENTION` stands for the mentions that count."""

    def __init__(self, part: PrunedRecords, sources: list[Path]) -> None:
        super().__init__(part.forest, own=[path for path in part.forest.leaves if path[-1] != MENTION])
        self.default_roles = {"source": MENTION}
        self._sources = list(map(dotted, sources))
        self._paths.update(zip(self._sources, sources, strict=True))
        # Any field or element may be repeated.
        nodes = (path[:depth] for path in part.forest.leaves for depth in range(1, len(path) + 1))
        part.forest.lists.update(path for path in nodes if not path[-1].startswith(("$", "@", "(")))
        self._known = {**_as_samples(part), **self.samples}

    def fields_called(self, name: str) -> list[str]:
        return self._sources if name == MENTION else super().fields_called(name)

    def neighbours(self, field: str) -> list[str]:
        return []

    def all_samples(self) -> Mapping[str, list[str]]:
        return self._known


def _rows(part: PrunedRecords, sources: list[Path], request: Request) -> LinkRows:
    is_register = bool(part.format.number)
    is_counted = not is_register and "target" not in part.columns
    if not part.is_joined:
        mentions, fields = part.table.rows(path[:-1] for path in sources), relation_field(request, {})
        return LinkRows(mentions, fields, reports_duplicates=False, is_counted=True, has_whole_records=True)
    columns = {role: name for role, name in part.columns.items() if role != "label" or request.wants_texts}
    told = replace(request, columns={**columns, "source": MENTION})
    rows = records_to_rows(_JoinedRecords(part, sources), told, {})
    del request.notes.roles["source"]
    holds = plural(part.size, part.format.noun)
    return replace(rows, holds=holds, reports_duplicates=False, is_register=is_register, is_counted=is_counted)


def _source_paths(part: PrunedRecords, request: Request) -> list[Path]:
    """Return the paths of the mentions that count: all, or those in the fields and elements that source= names."""
    counts = part.mention_counts()
    mentions = list(counts)
    if "source" not in part.columns or not request.sources:
        return [path for path in mentions if part.format.counts(path[:-1])]
    paths = [*part.samples, *part.forest.leaves, *mentions]
    known = {dotted(path[:depth]): path[:depth] for path in paths for depth in range(1, len(path) + 1)}
    selected: list[Path] = []
    unused: set[Path] = set()
    for name in str(part.columns["source"]).split("+"):
        tops = [known[found] for found in names_at_any_depth(name, known)]
        # That this file has no field 711 is no reason to stop.
        if not tops and not (part.format in (MARC, PICA) and _TAG_AND_CODE.fullmatch(name.strip())):
            message = f"--columns names {quoted(name)}, but the mentions are in {_fields(part, mentions) or 'no field'}"
            raise request.findings.refusal("no-usable-links", message)
        own: list[Path] = []
        for top in tops:
            named = top[-len(re.split(r"[.$]", name.lstrip("$"))) :]
            own += [path for path in mentions if path[: len(top)] == top and part.format.counts(path[:-1], named)]
        marked = [path for path in own if BARE not in path]
        selected += marked or own
        unused.update(set(own).difference(marked or own))
    request.notes.left_out[_BARE_BESIDE_MARKED] += sum(counts[path] for path in unused.difference(selected))
    return list(dict.fromkeys(selected))


def _require_one_kind(parts: list[PrunedRecords], request: Request) -> None:
    if not parts:
        left_out = request.notes.left_out_as_text()
        cure = f"left out: {left_out}" if left_out else "for other XML, name the element of a record with --records"
        message = f"there is no record of MARC, PICA, MODS, EAD, LIDO, TEI or MEI here; {cure}"
        raise request.findings.refusal("no-usable-links", message)
    if len({bool(part.format.number) for part in parts}) > 1:
        cure = "choose --records bibliographic or --records authority"
        raise request.findings.refusal("no-usable-links", f"there are {_sizes(parts)}; {cure}")


def _require_usable_columns(part: PrunedRecords, request: Request) -> None:
    has_target = "target" in request.columns
    if request.invert or any(isinstance(name, int) for name in request.columns.values()):
        cause = "a catalogue takes neither --invert nor columns by position; name them, as in --columns target=001"
    elif not has_target and not request.targets:
        cause = "the links need the pattern of your pages; give --set 'TARGET=https://…/search?id={ID}'"
    elif not has_target and not part.format.number and set(request.columns) - {"source"}:
        cause = "a line with hits takes nothing from its records; for a link to each record, add target= to --columns"
    else:
        return
    raise request.findings.refusal("no-usable-links", cause)


def _no_mentions(catalogue: Catalogue, request: Request) -> DumpError:
    """Return the error that says what the records mention instead."""
    parts = list(catalogue.parts.values())
    ours = (_fields(part, list(part.mention_counts())) for part in parts)
    if not request.sources:
        message = f"choose an authority with --set PREFIX=…. In {_sizes(parts)} there are {_others(catalogue)}"
    elif fields := ", ".join(filter(None, ours)):
        message = f"the mentions in {_sizes(parts)} are only in {fields}; name those with --columns source=…"
    else:
        options = " or ".join(catalogue.survey.cures(request))
        cure = f"if those are the authority's, give {options}" if options else "check PREFIX"
        message = f"there is no {request.sources.noun} in {_sizes(parts)}, but {_others(catalogue)}; {cure}"
    return request.findings.refusal("no-usable-links", message)


def _others(catalogue: Catalogue) -> str:
    if seen := catalogue.survey.seen():
        return ", and ".join(seen)
    texts = (text for part in catalogue.parts.values() for text in part.samples.values())
    hosts = sorted({host(text) for text in texts if is_http(text)})
    return f"only URIs of {', '.join(hosts[:12])}" if hosts else "only values that name no authority"


def _summary(part: PrunedRecords, sources: list[Path], request: Request) -> str:
    noun = request.sources.noun if request.sources else "identifier"
    nouns = noun.replace("identifier", "identifiers") if "identifier" in noun else f"{noun}s"
    return f"{_sizes([part])}; " + (f"{nouns} in {_fields(part, sources)}" if sources else f"no {nouns}")


def _fields(part: PrunedRecords, mentions: list[Path]) -> str:
    """Return the names that source= would take for these mentions, with their counts."""
    counts: Counter[str] = Counter()
    by_path = part.mention_counts()
    for path in mentions:
        counts[short_name(tuple(step for step in path if step not in (BARE, MENTION)))] += by_path[path]
    return listing(counts, _FIELDS_SHOWN)


def _sizes(parts: list[PrunedRecords]) -> str:
    return " and ".join(plural(part.size, part.format.noun) for part in parts)


def _as_samples(part: PrunedRecords) -> dict[str, list[str]]:
    return {dotted(path): [text] for path, text in part.samples.items() if text}
