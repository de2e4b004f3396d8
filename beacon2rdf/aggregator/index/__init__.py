"""The link index, for writers and readers alike.

`schema` defines the file, and `database` opens it. `providers` are its sources, and `clusters` the identifiers that
same-as sources join. `merges` holds the redirects. `name_labels` tells names from other labels, `usual_names` picks
one, `name_index` indexes them, and `name_search` finds them.
"""
