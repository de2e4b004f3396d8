"""The BEACON format, text and XML. Nothing here knows of files, terminals or HTTP.

`reading/` and `writing/` are the two directions. They share the `grammar` of lines and the rules of
`tokens_to_labels`, because the writer proves what it writes by reading it back.
"""
