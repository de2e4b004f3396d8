"""The ways in which published files stray, one small file for each kind.

A repair changes only what has one sensible meaning, reports the change as a finding, and leaves good input alone. The
files do not know each other; the readers call each at the step that it belongs to.
"""
