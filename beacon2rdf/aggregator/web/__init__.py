"""The see-also server. Only this folder needs the web extra.

`server` listens, `app` lists the `routes/`, and `access_log` records them. The routes render with `pages`, in one of
the `languages`, and share `responses`. The validator saves `uploads` by `receiving`, and has an `upload_worker` check
them. `wording` and `visitor_messages` put findings into a visitor's words.
"""
