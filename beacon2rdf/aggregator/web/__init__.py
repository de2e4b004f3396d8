"""The see-also server. Only this folder needs the web extra.

`app` has the routes, and `server` listens. `lookups` answers those that read the index, `seealso` speaks that protocol,
and `operations` is for operators and crawlers. `validator` takes `uploads`, which a `worker` process checks, and
`advice` words the result for a visitor. All render with `pages` and the templates, and share `responses`.
"""
