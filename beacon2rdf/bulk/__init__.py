"""Work on more data than fits in memory.

A `spool` puts data aside in a temporary file, and a `column_table` keeps a table of text there. `partitions` spreads a
table by key, which `joining` builds on. `sorting` merges sorted runs, and sorts short ones as `packed_lines`. `hashes`
finds the equal ones among millions; `duplicates`, `repeated_keys`, `comparing` and `redirecting` use that. Packing and
hashing read `line_bytes` with numpy from `numpy_import`. `statistics` counts the links that pass, and `interleaving`
makes lines of columns.
"""
