"""Answers from the index.

`link_index` is the way in. `identifier_uris` says which URIs a text may mean, and `link_finder` which providers have
links for them. `exports` turns the answers into data, and `hits` describes what a search has found. For many
identifiers at once, `identifier_lists` reads them, `answers` looks them up, and `answer_formats` writes the result.
"""
