"""Generators of dumps, from tidy to absurd."""

import html

from hypothesis import strategies as st
from support import GND, S, T

PATTERNS = [S, T + "{ID}.html", T + "{+ID}", T + "?a={ID}&b={ID}", GND, "http://d-nb.info/gnd/{ID}/about/html"]
PATTERNS += ["https://www.wikidata.org/wiki/", "http://www.geonames.org/{ID}", "urn:isbn:", "http://{ID}.example.org/"]
PATTERNS += ["http://d-nb.info/gnd/{ID}/", T + "K%C3%B6ln[1]/", "http://d-nb.info/{+ID}", "http://viaf.org/viaf/", ""]

plain = st.sampled_from(["118540238", "11850553X", "4056366-2", "118607626", "1", "12", "a", "b", "Q5879", "x.y"])
odd = st.sampled_from(
    [
        "",
        " a ",
        "11850553x",
        "(DE-588)118540238",
        "a/b",
        "gnd/1",
        "Köln",
        "K%C3%B6ln",
        "a b",
        "100%",
        "a#b#c",
        "007",
        "ﬁ",
        "a,",
        "Jörg (1901)",
        "a%0Ab",
        "a[1]",
        "FORMAT BEACON",
        "Köln\u200b",
        "(DE-588)4056366-2",
        "118540238/",
        "wd:Q5879",
        "(VIAF)12",
        "http://d-nb.info/gnd/118607626/about",
        "https://www.wikidata.org/wiki/Q1",
        S + "1",
    ]
)
urls = st.sampled_from(
    [S + "a", T + "a", T + "b.html", GND + "118540238", GND + "x", "http://example.net/K%C3%B6ln?a=1#b", "urn:a:b"]
)
words = st.sampled_from(
    [
        "",
        "0",
        "31",
        "Müller, Name",
        'say "hi" \\',
        " x  y ",
        "e\u0301\u200b",
        "{id}",
        "=1+1",
        "<b>&",
        "http://example.net/",
    ]
)


def header(fields):
    return "".join(f"#{name}: {value}\n" for name, value in fields.items())


link_fields = {"PREFIX": st.sampled_from(PATTERNS), "TARGET": st.sampled_from(PATTERNS)}
other_fields = {
    "FORMAT": st.sampled_from(["BEACON", "PND-BEACON"]),
    "MESSAGE": st.sampled_from(["Entry", "{hits} hits", "{label} ({description})", "a | b", "7"]),
    "DESCRIPTION": st.sampled_from(["About us", "see {description}"]),
    "ANNOTATION": st.sampled_from(["dcterms:extent", "dcterms:description", "nonsense"]),
    "RELATION": st.sampled_from(["owl:sameAs", "describedby"]),
    "NAME": st.sampled_from(["Ours", 'A "name" \\ <b>', "Links from a to b"]),
    "INSTITUTION": st.sampled_from(["Library", "https://example.org/", "Library <https://example.org/>"]),
    "CREATOR": st.sampled_from(["Desk", "https://example.org/desk", "Ann <a@example.org>", "c@example.org"]),
    "CONTACT": st.sampled_from(
        ["a@example.org", "Desk <a@example.org> (or: b@example.org) https://example.org/c", "call us"]
    ),
    "HOMEPAGE": st.sampled_from(["https://example.org/home", "www.example.org"]),
    "FEED": st.sampled_from(["https://example.org/b.txt", "soon"]),
    "TIMESTAMP": st.sampled_from(["2026-01-31", "05.02.2017 21:48:21", "2019-31-01"]),
    "UPDATE": st.sampled_from(["always", "Weekly", "rarely"]),
    "SOURCESET": st.just("https://example.org/set"),
    "LICENSE": st.sampled_from(["https://example.org/licence", "CC0"]),
    "X-ISIL": st.just("DE-1"),
}


def lines(identifiers):
    return st.tuples(identifiers, words, identifiers, identifiers, st.integers(1, 4)).map(
        lambda row: "|".join(row[: row[4]])
    )


@st.composite
def dumps(draw):
    fields = draw(st.fixed_dictionaries(link_fields, optional={**other_fields, "TARGETPREFIX": st.just(T + "p/")}))
    body = draw(st.lists(st.one_of(lines(plain), lines(plain | odd | urls)), min_size=1, max_size=12))
    return header(fields) + "".join(line + "\n" for line in body)


@st.composite
def dumps_with_plain_runs(draw):
    """Runs long enough for the fast path, between lines that it must leave alone."""
    optional = {name: other_fields[name] for name in ("FORMAT", "MESSAGE", "DESCRIPTION", "ANNOTATION")}
    fields = draw(st.fixed_dictionaries(link_fields, optional={**optional, "TARGETPREFIX": st.just(T + "p/")}))
    sources = plain | odd if fields["PREFIX"] else urls | odd
    targets = plain | odd if fields["TARGET"] else urls | plain | odd
    bar = st.sampled_from(["|", "|", " | "])
    row = st.tuples(sources, words | urls, targets | st.just(""), st.integers(1, 3), bar).map(
        lambda row: row[4].join(row[: row[3]])
    )
    runs = st.lists(row, min_size=1, max_size=3).map(lambda rows: rows * 9)
    others = (lines(plain | odd | urls) | st.sampled_from(["", "# remark"])).map(lambda line: [line])
    body = [f"{S}a||{T}z"] + [line for part in draw(st.lists(runs | others, min_size=1, max_size=5)) for line in part]
    return header(fields) + "".join(line + "\n" for line in body)


@st.composite
def xml_dumps(draw):
    """Runs of links, some of them where they are none."""
    values = (plain | odd | words).map(lambda text: html.escape(text).replace("&#x27;", "&apos;"))
    names = st.lists(st.sampled_from(["source", "source", "id", "annotation", "label", "target", "x"]), max_size=3)
    link = st.tuples(names, st.lists(values, min_size=3, max_size=3), st.sampled_from(["/>", " />", "/>\r"])).map(
        lambda parts: (
            " <link" + "".join(f' {n}="{v}"' for n, v in dict(zip(*parts[:2], strict=False)).items()) + parts[2] + "\n"
        )
    )
    runs = st.lists(link, min_size=1, max_size=2).map(lambda links: "".join(links) * 14)
    places = [
        "{}",
        "{}",
        "{}",
        "<!--\n{}-->\n",
        "<![CDATA[\n{}]]>\n",
        '<a xmlns="urn:x">\n{}</a>\n',
        "{}<link a='1' a='2'/>\n",
    ]
    body = "".join(draw(st.lists(st.builds(str.format, st.sampled_from(places), runs), min_size=1, max_size=3)))
    encoding = draw(st.sampled_from(["UTF-8", "UTF-8", "ISO-8859-1"]))
    root = f'<beacon prefix="{draw(st.sampled_from([S, GND]))}" target="{T}">\n<link source="118540238"/>\n'
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{root}{body}</beacon>\n'
