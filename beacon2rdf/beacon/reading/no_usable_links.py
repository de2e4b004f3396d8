"""Refusing, before any output, a dump whose first lines give no link, and saying what is missing."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from ...model.codes import CODES
from ...model.links import Batch
from ...model.text import quoted
from ...uris.uri_builder import LACKS_SCHEME
from ..grammar import Line, is_prose
from .link_builder import LinkBuilder


def require_usable_links(
    batches: Iterator[Batch], sample: Sequence[Line], builder: LinkBuilder, has_header: bool
) -> Iterator[Batch]:
    """Takes the sample's batches, and returns them."""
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
    links = [link for batch in batches for link in batch.first(1 if has_header else len(batch))]
    # "Error:500" has the shape of a URI, and an error text may quote one.
    if not has_header and all(link.source == link.target for link in links):
        is_text = is_prose(first) or first.lstrip().startswith(("<", "{"))
        if is_text or (links and not all("/" in link.source or link.source.startswith("urn:") for link in links)):
            findings.forget_lines(number)
            message = f"this is not a BEACON dump: it looks like a server's message or other text: {quoted(first)}"
            raise findings.refusal("not-beacon", message, number)
    if not links:
        message = f"no line gives a link: {_cause(builder, number)}"
        findings.forget_lines(number)
        raise findings.refusal("no-usable-links", message, number)


def _cause(builder: LinkBuilder, first_line: int) -> str:
    errors = [
        finding for finding in builder.findings if finding.severity == "error" and (finding.line or 0) >= first_line
    ]
    cause = errors[0].message
    if errors[0].code == "no-source":
        return f"{cause}. {CODES['no-source'].cure} If it is another token, say which with --columns"
    if LACKS_SCHEME in cause:
        return cause
    lacks_prefix = builder.source.pattern.is_whole_uri and cause.startswith("the source")
    lacks_target = builder.target.pattern.is_whole_uri and (
        cause.startswith("the target") or (lacks_prefix and "|" not in errors[0].quote)
    )
    missing = [name for name, lacks in (("PREFIX", lacks_prefix), ("TARGET", lacks_target)) if lacks]
    if not missing:
        return f"{cause}; check PREFIX, TARGET and the order of the tokens"
    lines = " and ".join(f"'#{name}: https://…/{{ID}}'" for name in missing)
    return f"{cause}, and there is no {' or '.join(missing)}; add {lines} to the header, or use --set {missing[0]}=…"
