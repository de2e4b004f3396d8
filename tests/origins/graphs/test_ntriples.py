from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import RdfFormat

from beacon2rdf import DumpError
from beacon2rdf.io.inputs import Input
from beacon2rdf.origins.graphs.ntriples import read_groups
from beacon2rdf.origins.graphs.parsing import parse_quads, quads_to_groups

subjects = st.sampled_from(["<urn:a>", "<urn:b>", "<urn:a>", "_:x", "<urn:\\u00f6>", "<a b>"])
objects = st.sampled_from(
    [
        '"x"',
        '""',
        '"ö"@DE-at',
        '"1"^^<urn:t>',
        '"a\\"b"',
        '"> <"',
        '"x"@ar--rtl',
        "<<( <urn:a> <urn:b> _:x )>>",
        '"a\nb"',
    ]
)
ends = st.sampled_from(
    [" .\n"] * 12 + [" .\r\n", ".\n", " <urn:g> .\n", " . # c\n", " .\n\n", " ;\n <urn:r> 1 .\n", " . ", "\n"]
)
triples = st.tuples(subjects, st.sampled_from([" <urn:p> ", " <urn:q> "]), subjects | objects, ends).map("".join)
others = st.sampled_from(
    [
        '<urn:a> <urn:p> """\n<urn:no> <urn:p> <urn:link> .\n""" .\n',
        "@base <urn:x/> .\n",
        "# <urn:a> <urn:p> <urn:b> .\n",
    ]
)
documents = st.lists(st.one_of(triples, triples, triples, others), max_size=8).map("".join)


def statements(groups, has_right_lines):
    try:
        return sorted(
            (*map(str, kind), *pair)
            for part in groups
            for kind, ends in part.items()
            for pair in zip(*ends, strict=True)
        )
    except DumpError as error:
        return error.line * has_right_lines


@settings(max_examples=600)
@given(documents, st.sampled_from([RdfFormat.N_TRIPLES, RdfFormat.N_QUADS, RdfFormat.TRIG]), st.sampled_from([7, 1000]))
def test_the_fast_path_reads_what_the_parser_does(text, syntax, size):
    def file():
        data = text.encode()
        return Input("a", (data[start : start + size] for start in range(0, len(data), size)))

    # The parser does not count a line break inside quotes, which only its lenient mode allows.
    has_right_lines = '"a\nb"' not in text
    parsed = (quads_to_groups(quads, "_:") for quads in parse_quads(file(), syntax, lenient=True))
    expected = statements(parsed, has_right_lines)
    with patch("beacon2rdf.origins.graphs.ntriples._BLOCK_SIZE", size):
        assert statements(read_groups(file(), syntax, "_:", lambda _: None), has_right_lines) == expected
