"""The see-also server. Only this folder needs the web extra.

`app` has the routes. `lookups` answers those that read the index, and `validator` those that take an upload, which a
`worker` process checks. Both render with `pages` and the templates.
"""
