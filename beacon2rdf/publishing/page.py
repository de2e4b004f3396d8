"""The page that lists the dumps. It is one file, with the style of the see-also pages, and loads nothing else."""

from html import escape
from importlib.resources import files

from ..aggregator.web.languages import Language
from ..fields.agents import Agent
from ..fields.titles import hosts_of
from ..fields.values import typed_value
from ..model.dump import DumpMetadata
from ..model.meta import without_templates
from ..rdf.catalogue import CatalogueEntry
from ..uris.authorities import identify
from ..uris.encoding import decode_to_iri, is_http
from .plan import CATALOGUE, SOURCES, Plan

_PAGE = """<!DOCTYPE html>
<html lang="{tag}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>
{style}</style>
</head>
<body>
<main>
<h1>{title}</h1>
<p>{description}</p>
{dumps}
</main>
<footer>{footer}</footer>
</body>
</html>
"""
_DUMP = """<section class="card" id="{name}">
<h2>{title}</h2>{description}
<dl class="facts">
{facts}
</dl>
<p class="row wrap">{downloads}</p>
</section>"""


def page_of(plan: Plan, entries: list[CatalogueEntry]) -> str:
    settings, say = plan.catalogue, plan.language.say
    explanation = say(
        "Each file lists the pages that we have for the identifiers of an authority file, in the BEACON format."
    )
    publisher = Agent.parse(settings.publisher)
    footer = [
        _link(publisher.url or "", publisher.name or publisher.address),
        _link(settings.license, say("Licence")) if settings.license else "",
        f'<a href="{SOURCES}">{say("list for aggregators")}</a>',
        f'<a href="{CATALOGUE}">{say("DCAT catalogue")}</a>',
    ]
    return _PAGE.format(
        tag=plan.language.tag,
        title=escape(settings.title or say("Link dumps")),
        style=files("beacon2rdf.aggregator.web").joinpath("style.css").read_text(encoding="utf-8"),
        description=escape(settings.description or explanation),
        dumps="\n".join(_dump(entry, plan) for entry in entries),
        footer=" · ".join(filter(None, footer)),
    )


def _dump(entry: CatalogueEntry, plan: Plan) -> str:
    metadata = entry.description.metadata
    description = without_templates(metadata.meta).get("DESCRIPTION")
    names = [f"{entry.name}.txt", *(url.removeprefix(plan.catalogue.base) for url in entry.files)]
    facts = _facts(metadata, plan.language)
    return _DUMP.format(
        name=entry.name,
        title=escape(entry.description.title),
        description=f"\n<p>{escape(description)}</p>" if description else "",
        facts="\n".join(
            f"<dt>{plan.language.say(name)}</dt><dd>{value}</dd>" for name, value in facts.items() if value
        ),
        downloads=" ".join(f'<a class="button" href="{name}">{name}</a>' for name in names),
    )


def _facts(metadata: DumpMetadata, language: Language) -> dict[str, str]:
    day = (typed_value(metadata.meta, "TIMESTAMP") or "")[:10]
    example = next(iter(metadata.sample), None)
    authority = example and identify(example.source)
    facts = {
        "Authority": escape(authority[0].title if authority else hosts_of(metadata)[0]),
        "Size": language.count(metadata.link_triples, "link"),
        "Date": day and f"<time>{day}</time>",
    }
    if example:
        source = _link(example.source, authority[1] if authority else decode_to_iri(example.source))
        facts["Example"] = f"{source} → {_link(example.target, example.label or decode_to_iri(example.target))}"
    return facts


def _link(url: str, text: str) -> str:
    return f'<a href="{escape(url)}">{escape(text)}</a>' if is_http(url) else escape(text)
