"""Catalogues, finding aids and editions, whose records mention an authority's identifiers.

`formats` is the table of formats. A reader (`iso2709`, `marc_lines`, `marc_json`, `pica`, `xml_records`) yields each
`record`, and `marks` says which of its values are mentions. `catalogue` keeps those in a `mention_table`, or as small
trees together with the few other values that the user names. `catalogue_to_rows` counts the mentions, or joins them
with a target. If there are none, the `survey` says what there is.
"""
