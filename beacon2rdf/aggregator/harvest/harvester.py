"""Bringing destinations up to date with a list of dumps. Each source is downloaded once, whatever their number."""

import os
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from functools import partial
from itertools import tee
from pathlib import Path
from typing import Any, Literal, Unpack

from ...api.reading import read_settings, redirect_files_in
from ...bulk.spool import Spool
from ...io.settings_files import require_base
from ...io.write_options import WriteOptions
from ...model.dump import count_links, has_lost_half
from ...model.errors import AccessError, BeaconError, OptionError
from ...model.harvest_result import HarvestResult
from ...model.options import HarvestOptions
from ...model.text import plural
from .destination import HarvestDestination, HeldSource, failed, unchanged
from .downloading import Arrival, SourceVersion, as_they_arrive
from .index_destination import IndexDestination
from .source_list import ListedSource, SourceList, read_source_list

_MOST_TELLING_FIRST = ["failed", "shrunk", "kept", "updated", "new", "removed", "unchanged", ""]


def harvest(
    sources: str | os.PathLike[str],
    *,
    index: str | os.PathLike[str] | None = None,
    store: str | os.PathLike[str] | None = None,
    graph_store: str | None = None,
    update_endpoint: str | None = None,
    endpoint: str | None = None,
    base: str | None = None,
    annotate: Literal["targets", "links"] | None = None,
    force: bool = False,
    _on_result: Callable[[HarvestResult], None] | None = None,
    **options: Unpack[HarvestOptions],
) -> list[HarvestResult]:
    """Bring a link index, a triple store or both up to date with a list of dumps.

    Returns a result for each, in the order of the list. A source that fails does not raise. It keeps its old links,
    and its result has the error.
    """
    has_store = bool(store or graph_store or update_endpoint or endpoint)
    if not (index or has_store):
        raise OptionError("give a destination: --index, --store, --graph-store or --update-endpoint")
    listed = _listed_sources(Path(sources), options, base, annotate)
    with ExitStack() as stack:
        destinations: list[HarvestDestination] = []
        if has_store:
            from ...api.support.loader import LoadDestination
            from .store_destination import StoreDestination

            target = LoadDestination(store, graph_store, update_endpoint, endpoint, force=force)
            destinations.append(stack.enter_context(StoreDestination.opened(target, listed)))
        if index:
            # The index comes first, since it takes each source as it arrives.
            destinations.insert(0, stack.enter_context(IndexDestination.opened(Path(index), listed, force)))
        return harvest_into(destinations, listed.sources, force, _on_result)


def _listed_sources(path: Path, options: Mapping[str, Any], base: str | None, annotate: str | None) -> SourceList:
    """Read the list, and the redirect files that it or the options name."""
    if options.get("via"):
        raise OptionError("a harvest takes no via; list the concordance as a source with same-as = true")
    require_base(base or "")
    listed = read_source_list(
        path, read_settings({**options, "redirects": None}), WriteOptions(annotate=annotate).annotate
    )
    files = [*redirect_files_in(options), *listed.redirect_files]
    redirects = read_settings({**options, "redirects": files}).redirects
    sources = [replace(source, reading=replace(source.reading, redirects=redirects)) for source in listed.sources]
    return SourceList(sources, catalogue=listed.catalogue._replace(base=base or listed.catalogue.base))


def harvest_into(
    destinations: Sequence[HarvestDestination],
    sources: Sequence[ListedSource],
    force: bool,
    on_result: Callable[[HarvestResult], None] | None,
) -> list[HarvestResult]:
    """Return one result for each source: of those that the destinations give, the one that tells most."""
    by_name: dict[str, list[HarvestResult]] = {source.name: [] for source in sources}
    about_the_whole: list[HarvestResult] = []
    with closing(_each_result(destinations, sources, force)) as results:
        for result in results:
            earlier = by_name.setdefault(result.name, []) if result.name else []
            is_news = not any(
                (str(known.error), known.doubts) == (str(result.error), result.doubts) for known in earlier
            )
            if on_result and is_news:
                on_result(result)
            (earlier if result.name else about_the_whole).append(result)
    ranked = (min(own, key=lambda result: _MOST_TELLING_FIRST.index(result.status)) for own in by_name.values())
    return [*ranked, *about_the_whole]


def _each_result(
    destinations: Sequence[HarvestDestination], sources: Sequence[ListedSource], force: bool
) -> Generator[HarvestResult, None, None]:
    listed = {source.name for source in sources}
    at_risk = [] if force else [one for one in destinations if _would_lose_half(one, listed, {})]
    with Spool[bytes]() as spool, closing(as_they_arrive(sources, partial(_known_to_all, destinations))) as fetched:
        arrivals: Iterable[Arrival] = fetched
        if at_risk or any(one.needs_all_arrivals for one in destinations):
            arrivals = (arrival.kept_in(spool) for arrival in arrivals)
        if at_risk:
            arrivals = list(arrivals)
            if refusal := _refusal(at_risk, arrivals):
                yield from refusal
                return
        for destination, own in zip(destinations, tee(arrivals, len(destinations)), strict=True):
            yield from destination.update(own)
            for name in sorted(set(destination.held) - listed):
                destination.remove(name)
                links = destination.held[name].links
                yield HarvestResult(name, "removed", change=-links, removed=links)
            yield from destination.finish()


def _known_to_all(destinations: Sequence[HarvestDestination], source: ListedSource) -> SourceVersion:
    """Return the version that no destination needs to have sent again."""
    first, *others = (destination.current_version(source) for destination in destinations)
    return first if all(other.digest == first.digest for other in others) else SourceVersion()


def _would_lose_half(destination: HarvestDestination, listed: set[str], new_links: Mapping[str, int]) -> bool:
    return bool(set(destination.held) - listed) and has_lost_half(*_totals(destination, listed, new_links))


def _totals(destination: HarvestDestination, listed: set[str], new_links: Mapping[str, int]) -> tuple[int, int]:
    old_links = {name: source.links for name, source in destination.held.items()}
    return sum(old_links.values()), sum(new_links.get(name, old_links.get(name, 0)) for name in listed)


def _refusal(at_risk: Sequence[HarvestDestination], arrivals: Sequence[Arrival]) -> list[HarvestResult]:
    """Return the results of a run that must change nothing, or none. New sources may make up for the unlisted ones."""
    listed, new_links = {arrival.source.name for arrival in arrivals}, {}
    for arrival in arrivals:
        with suppress(BeaconError):
            if arrival.chunks:
                new_links[arrival.source.name] = count_links(arrival.open(arrival.source.reading))
    for destination in at_risk:
        if _would_lose_half(destination, listed, new_links):
            unlisted = sorted(set(destination.held) - listed)
            before, after = _totals(destination, listed, new_links)
            cause = f"the list lacks {plural(len(unlisted), 'source')}, which would leave {after:,} of {before:,} links"
            cure = "nothing was changed; check that it is whole, or remove them with --force"
            return [
                *(_untouched(arrival, destination) for arrival in arrivals),
                *(_kept(name, destination.held[name]) for name in unlisted),
                HarvestResult("", "", error=AccessError(f"{cause}, so {cure}", file=destination.name)),
            ]
    return []


def _untouched(arrival: Arrival, destination: HarvestDestination) -> HarvestResult:
    name = arrival.source.name
    old = destination.held.get(name, HeldSource())
    if arrival.error:
        return failed(name, old, arrival.error)
    return unchanged(name, old) if arrival.is_version(destination.current_version(arrival.source)) else _kept(name, old)


def _kept(name: str, old: HeldSource) -> HarvestResult:
    return HarvestResult(name, "kept", old.links, old.findings)
