import pytest
from support import HEADER, converted

import beacon2rdf


@pytest.mark.parametrize(
    "options", [{"lang": 'de" .'}, {"dump_iri": "a b"}, {"license": "CC0"}, {"to": "pdf"}, {"colour": 1}]
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(beacon2rdf.OptionError):
        converted(HEADER, **options)
