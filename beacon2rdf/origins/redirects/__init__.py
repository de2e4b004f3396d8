"""Lists of merged and deleted identifiers, in the forms in which authorities and libraries publish them.

`files` reads each form with the readers that `extract` has, and `tables` finds the old and the new column. Both feed
the `collector`, which follows the chains.
"""
