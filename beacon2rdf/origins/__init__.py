"""Other data to a dump, in the steps that `api/extracting.py` lists.

1. Open: `folders` and `archives` find files, and `input_file` looks at the first bytes of each.
2. Records: `file_readers`, `xml_readers` and `catalogue_readers` read them into `contents`.
3. Roles: `graphs/`, `records/` and `catalogues/` say what is a source, a target or a label, and deliver `rows`.
4. Authority: `authority_selection` keeps the `identifiers` that belong under PREFIX.
5. Links: after `row_options` and `counting`, `rows_to_links` builds the URIs.

Every step sees the user's `request`, and adds to the `notes` for the summary. `envelopes` checks saved OAI-PMH and SRU
pages, whatever they hold, and keeps the `record_versions`. `relations` reads --relation, and `terms` is RDF as plain
text.
"""
