"""The see-also server for any ASGI server: `uvicorn beacon2rdf.asgi:app --workers 4`. The environment configures it."""

import hashlib
import logging
import os
import re
import stat
import tempfile
from contextlib import closing
from pathlib import Path

from starlette.types import ASGIApp

from .aggregator.lookup.link_index import LinkIndex
from .aggregator.web.app import create_app
from .aggregator.web.pages import Site
from .model.errors import AccessError, BeaconError, OptionError

__all__ = ["app"]


def _from_environment() -> ASGIApp:
    if not os.environ.get("BEACON2RDF_INDEX"):
        raise OptionError("BEACON2RDF_INDEX must name the link index")
    index = Path(os.environ["BEACON2RDF_INDEX"]).absolute()
    with closing(LinkIndex(index)) as trial:
        trial.providers()
    # A URL has no white space, so the next link starts after the first blank that follows an equals sign.
    footer_links = re.findall(r"[^=]+=\s*\S+|\S.*", os.environ.get("BEACON2RDF_FOOTER_LINKS", ""))
    title, base_url = os.environ.get("BEACON2RDF_TITLE") or "See also", os.environ.get("BEACON2RDF_BASE_URL")
    site = Site.on(index, title, base_url, footer_links)
    return create_app(site, _uploads_folder(index), logging.getLogger("beacon2rdf").error)


def _uploads_folder(index: Path) -> Path:
    """Return the folder that holds uploads.

    All workers share it, because a download may reach a different worker than its upload.
    """
    user = os.getuid() if hasattr(os, "getuid") else 0
    folder = Path(tempfile.gettempdir(), f"beacon2rdf-{user}-{hashlib.sha256(os.fsencode(index)).hexdigest()[:12]}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if os.name == "posix" and (status.st_uid != user or not stat.S_ISDIR(status.st_mode) or status.st_mode & 0o077):
        raise AccessError("this folder for uploads is open to others; remove it, or set TMPDIR", file=str(folder))
    return folder


try:
    app = _from_environment()
except BeaconError as error:
    raise SystemExit(str(error)) from None
