import pytest
from support import HEADER, as_file, converted, extracted, fields_of

import beacon2rdf
from beacon2rdf.fields.titles import distinct_titles
from beacon2rdf.model.dump import metadata_of

FIELDS = [
    "#NAME: Name",
    "#INSTITUTION: Library <https://example.org/>",
    "#MESSAGE: Entry",
    "#DESCRIPTION: People of Weimar. And more",
]


@pytest.mark.parametrize(
    ("missing", "title"), list(enumerate(["Name", "Library", "Entry", "People of Weimar", "example.com"]))
)
def test_a_title_is_the_first_field_that_names_the_provider_and_only_name_comes_back(missing, title):
    rdf = converted(HEADER + "\n".join([*FIELDS[missing:], "a\n"]), dump_iri="urn:x:d")
    assert f'<urn:x:d> <http://purl.org/dc/terms/title> "{title}"'.encode() in rdf
    assert fields_of(extracted(rdf)[0]).get("NAME") == (None if missing else "Name")


def test_no_two_titles_are_the_same():
    headers = {
        "a": "#NAME: Letters\n#INSTITUTION: Archive",
        "b": "#NAME: letters\n#INSTITUTION: Museum",
        "c-5d41a0": "#NAME: Twin",
        "d-8cf030": "#NAME: Twin",
        "e": "#NAME: Letters (Archive)",
    }
    dumps = {name: metadata_of(beacon2rdf.read(as_file(f"{HEADER}{header}\nx\n"))) for name, header in headers.items()}
    assert list(distinct_titles(dumps).values()) == [
        "Letters (Archive) (a)",
        "letters (Museum)",
        "Twin (c)",
        "Twin (d)",
        "Letters (Archive) (e)",
    ]
