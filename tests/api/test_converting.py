import pytest
from support import HEADER, as_file, converted, numbered_dump

import beacon2rdf
from beacon2rdf.model.dump import metadata_of, take_batches


@pytest.mark.parametrize(
    "options", [{"lang": 'de" .'}, {"dump_iri": "a b"}, {"license": "CC0"}, {"to": "pdf"}, {"colour": 1}]
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(beacon2rdf.OptionError):
        converted(HEADER, **options)


@pytest.mark.parametrize("message", ["x" * 60_000, "😀{id}" + "x" * 60_000], ids=["constant", "template"])
def test_batches_are_bounded_by_their_size_in_both_directions(message):
    data = numbered_dump(600, f"{HEADER}#MESSAGE: {message}\n")
    with beacon2rdf.read(as_file(data)) as dump:
        assert len(metadata_of(dump).sample) < 200
        assert max(batch.characters() for batch in take_batches(dump)) < 3 << 20
    with beacon2rdf.extract(as_file(converted(data))) as dump:
        assert max(batch.characters() for batch in take_batches(dump)) < 3 << 20
