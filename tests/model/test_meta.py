from beacon2rdf import Meta


def test_meta_ignores_case_and_empty_values():
    meta = Meta({"name": "Ours", "FEED": ""})
    assert (meta["Name"], dict(meta)) == ("Ours", {"NAME": "Ours"})
