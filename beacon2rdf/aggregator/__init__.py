"""Many dumps in one link index.

`harvesting` takes the operator's list of `sources` through `downloading` and `indexing` into the file that `schema`
defines and `index_file` opens. `lookup` reads it: `spellings` says which URIs a text may mean, `joins` which others
belong to them, and `link_finder` which `providers` have links for them. `names` tells names from other labels, for the
`name_index`. `exports` turns answers into data, and `web/` serves both.
"""
