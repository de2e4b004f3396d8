import io

import pandas
import pytest
from support import GND, SEE_ALSO, A, B, S, T, link_lines, register, written

import beacon2rdf
from beacon2rdf import DumpError, Link

LINKS = [Link(f"{S}a", SEE_ALSO, f"{T}a", "Goethe"), Link(f"{S}b", SEE_ALSO, f"{T}b", None, 2)]


def test_a_frame_is_a_table_whose_numbers_may_have_become_floats():
    frame = pandas.read_csv(io.StringIO(f"gnd,target,name\n{A},1,Goethe\n,2,Nobody\n{B},3,\n"))
    assert frame["gnd"].dtype == float
    expected = [f"{A} 1 Goethe", f"{B} 3"], {}
    assert register(frame) == register(frame.convert_dtypes()) == register(frame.set_index("target")) == expected


def test_frames_take_the_options_of_tables():
    frame = pandas.DataFrame({"triples": [[A, B], [A]], "page": [7, 8], "public": [True, False]})
    found = register([frame], columns={"source": "triples", "target": "page"}, where={"public": "True"})
    assert found == ([f"{A} 7", f"{B} 7"], {})


def test_a_finding_names_the_row():
    with beacon2rdf.extract(pandas.DataFrame({"gnd": [A, B], "url": [T, None]}), meta={"PREFIX": GND}) as dump:
        assert len(list(dump)) == 1
    assert [(finding.file, finding.line, finding.code) for finding in dump.findings] == [("<frame>", 2, "no-target")]


@pytest.mark.parametrize("retyped", [pandas.DataFrame.copy, pandas.DataFrame.convert_dtypes])
def test_links_come_back_from_a_frame_as_they_were(retyped):
    frame = retyped(pandas.DataFrame(LINKS))
    for rows in (frame.itertuples(), frame.itertuples(index=False, name=None), map(Link._make, frame.values)):
        text, counts = written(rows)
        assert (link_lines(text), counts) == (["a|Goethe", "b|2"], {})


@pytest.mark.parametrize(
    ("link", "complaint"),
    [
        (LINKS[0]._replace(hits=2.5), "hits must be a whole number"),
        (LINKS[0]._replace(hits=True), "hits must be a whole number"),
        (LINKS[0]._replace(hits=-1), "hits must be a whole number"),
        (LINKS[0]._replace(hits=float("inf")), "hits must be a whole number"),
        (LINKS[0]._replace(label=7), "label must be text, not 7"),
        (LINKS[0]._replace(source=float("nan")), "source must be text, not nan"),
        ("source", "'source' is no link"),
    ],
)
def test_any_other_wrong_type_is_a_clear_error(link, complaint):
    with pytest.raises(DumpError, match=complaint):
        written([link])
