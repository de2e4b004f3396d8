"""Many dumps in one link index.

`harvesting` takes the operator's list of `sources` through `downloading` and `indexing` into the file that `schema`
defines. `lookup` reads it, `exports` turns answers into data, and `web/` serves both.
"""
