"""What a visitor would call a dump's provider."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from ..model.dump import DumpMetadata
from ..model.meta import without_templates
from ..uris.encoding import host, origin
from .agents import Agent

_LONGEST_START = 80
_END_OF_SENTENCE = re.compile(r"(?<=\w{5})[.!?]\s|\s[<(]?\s*https?://")
_CHECKSUM = re.compile(r"-[0-9a-f]{6}$")


def titles_in(meta: Mapping[str, str]) -> list[str]:
    """Return the fields' candidates for a title, the best first."""
    fields = without_templates(meta)
    sentence = _END_OF_SENTENCE.split(fields.get("DESCRIPTION", ""), 1)[0].removesuffix(".")
    institution = Agent.parse(fields.get("INSTITUTION", "")).name
    candidates = (
        fields.get("NAME"),
        institution,
        fields.get("MESSAGE"),
        _shortened(sentence) if len(sentence) > _LONGEST_START else sentence.strip(),
    )
    return [text for text in candidates if text and any(map(str.isalnum, text))]


def title_of(metadata: DumpMetadata) -> str:
    return next(iter(_candidates(metadata)), metadata.stem or "Links")


def distinct_titles(dumps: Mapping[str, DumpMetadata | None]) -> dict[str, str]:
    """Return a title for each short name. Namesakes get an addition in brackets: the first that tells them apart."""
    candidates = {
        name: [*(_candidates(metadata) if metadata else ()), _CHECKSUM.sub("", name), name]
        for name, metadata in dumps.items()
    }
    namesakes = defaultdict(list)
    for name, own in candidates.items():
        namesakes[own[0].casefold()].append(name)
    titles = {}
    for names in namesakes.values():
        owners = Counter(text for name in names for text in set(candidates[name]))
        for name in names:
            title, *others = candidates[name]
            addition = next((text for text in others if owners[text] == 1 and text != title), name)
            titles[name] = f"{title} ({addition})" if len(names) > 1 else title
    # Someone's own title may look just like another's with its addition.
    uses = Counter(map(str.casefold, titles.values()))
    return {name: f"{title} ({name})" if uses[title.casefold()] > 1 else title for name, title in titles.items()}


def hosts_of(metadata: DumpMetadata) -> tuple[str, str]:
    """Return the hosts of most sources and most targets; "" where there is none."""
    return metadata.hosts or (
        _usual_host((link.source for link in metadata.sample), metadata.sources.texts[0]),
        _usual_host((link.target for link in metadata.sample), metadata.targets.texts[0]),
    )


def _candidates(metadata: DumpMetadata) -> list[str]:
    hosts = (name.removeprefix("www.") for name in reversed(hosts_of(metadata)))
    return [*titles_in(metadata.meta), *filter(None, hosts)]


def _usual_host(uris: Iterable[str], pattern_start: str) -> str:
    distinct = sorted(set(uris) or {pattern_start})
    # Sorted URIs all start as the first and the last do.
    start = origin(distinct[-1]) + "/"
    if host(start) and distinct[0].startswith(start) and distinct[-1].startswith(start):
        return host(start)
    counts = Counter(host(uri) or uri.partition(":")[0] for uri in distinct)
    return min(counts, key=lambda name: (-counts[name], name))


def _shortened(sentence: str) -> str:
    from textwrap import shorten

    return shorten(sentence, _LONGEST_START, placeholder=" …")
