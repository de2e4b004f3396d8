"""The link index, for writers and readers alike.

`schema` defines the file, and `database` opens it. `providers` are its sources, and `clusters` the identifiers that
same-as sources join. `name_labels` tells names from other labels, and `name_search` indexes and finds them.
"""
