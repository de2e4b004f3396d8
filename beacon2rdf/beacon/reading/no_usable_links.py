"""Refusing, before any output, a dump whose first lines give no link, and saying what is missing."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from ...model.codes import CODES
from ...model.findings import Finding
from ...model.links import Batch, Link
from ...model.text import quoted
from ...uris.uri_builder import LACKS_SCHEME
from ..grammar import Line, is_prose
from .link_builder import LinkBuilder
from .tables import IS_A_TABLE, rows_in

HARVEST_HINT = "'beacon2rdf harvest' takes a list of dumps, and keeps a store or an index in step with it"

_KEY_OF_SOURCE = re.compile(r"""\s*(?:url|path)\s*=\s*["']""")
_NAMES_A_DUMP = re.compile(r"[^|]+\.(?:txt|beacon|gz)\s*")


def require_usable_links(
    batches: Iterator[Batch], sample: Sequence[Line], builder: LinkBuilder, has_header: bool
) -> Iterator[Batch]:
    """Return the sample's batches again, or refuse the dump if they hold no real link."""
    ahead = list(islice(filter(len, batches), 1 if has_header else None))
    _check(ahead, sample, builder, has_header)
    return chain(ahead, batches)


def _check(batches: Sequence[Batch], sample: Sequence[Line], builder: LinkBuilder, has_header: bool) -> None:
    findings = builder.findings
    if not sample:
        if not has_header:
            raise findings.refusal("not-beacon", "this is not a BEACON dump: it has no meta line and no link")
        findings.add("no-links", "the dump has a header and no links")
        return
    number, first = sample[0]
    if not has_header and _is_other_text(first, [link for batch in batches for link in batch]):
        findings.forget_lines(number)
        message = f"this is not a BEACON dump: it looks like a server's message or other text: {quoted(first)}"
        raise findings.refusal("not-beacon", message, number)
    if not batches:
        message = f"no line gives a link: {_cause(builder, number)}"
        if all(_NAMES_A_DUMP.fullmatch(line) for _, line in sample) or any(
            _KEY_OF_SOURCE.match(line) for _, line in sample
        ):
            message = f"this looks like a list of dumps, and not like a dump; {HARVEST_HINT}"
        elif not has_header and rows_in(sample):
            message = IS_A_TABLE
        findings.forget_lines(number)
        raise findings.refusal("no-usable-links", message, number)


def _is_other_text(first_line: str, links: Sequence[Link]) -> bool:
    """Whether lines without a header only happen to read as links. "Error:500" has the shape of a URI."""
    if any(link.source != link.target for link in links):
        return False
    starts_like_text = is_prose(first_line) or first_line.lstrip().startswith(("<", "{"))
    are_real_uris = all("/" in link.source or link.source.startswith("urn:") for link in links)
    return starts_like_text or not are_real_uris


def _cause(builder: LinkBuilder, first_line: int) -> str:
    """Return the first error among the links, with advice on what the header lacks."""
    errors = (finding for finding in builder.findings if finding.severity == "error")
    error = next(finding for finding in errors if (finding.line or 0) >= first_line)
    if error.code == "no-source":
        return f"{error.message}. {CODES['no-source'].cure} If it is another token, say which with --columns"
    if LACKS_SCHEME in error.message:
        return error.message
    missing = _missing_patterns(builder, error)
    if not missing:
        return f"{error.message}; check PREFIX, TARGET and the order of the tokens"
    lines = " and ".join(f"'#{name}: https://…/{{ID}}'" for name in missing)
    cure = f"add {lines} to the header, or use --set {missing[0]}=…"
    return f"{error.message}, and there is no {' or '.join(missing)}; {cure}"


def _missing_patterns(builder: LinkBuilder, error: Finding) -> list[str]:
    missing = []
    if builder.source.pattern.is_whole_uri and error.message.startswith("the source"):
        missing.append("PREFIX")
    has_only_a_bare_source = bool(missing) and "|" not in error.quote
    if builder.target.pattern.is_whole_uri and (error.message.startswith("the target") or has_only_a_bare_source):
        missing.append("TARGET")
    return missing
