"""The see-also server. Only this folder needs the web extra.

`server` listens, `app` lists the `routes/`, and `access_log` records them. The routes render with `pages`, in one of
the `languages`, and share `responses`. The validator keeps `uploads`, has an `upload_worker` check them, and words the
result as `visitor_messages`.
"""
