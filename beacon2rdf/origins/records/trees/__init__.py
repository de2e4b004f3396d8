"""Nested records.

`json` and `xml`, with `xinclude` and the rules of `tei`, put their values into a `forest`. `record_finding` says at
which level of it the records are, `tree_records` names their fields, and `joins` picks the values that make one link,
under the `conditions` of --where.
"""
