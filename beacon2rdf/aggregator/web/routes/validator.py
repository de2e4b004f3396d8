"""The online validator. An upload is kept for a short while, so that it can be downloaded converted."""

import asyncio
import pickle
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from starlette.background import BackgroundTask
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.types import Message

from ....api.validating import reports_as_data
from ....io.inputs import stem_of
from ....io.worker_process import worker_command, worker_environment
from ....model.syntaxes import SYNTAXES
from .. import upload_worker
from ..pages import Site
from ..responses import json_response, wants_json
from ..uploads import SECONDS_KEPT, Uploads
from ..visitor_messages import for_visitors

_SECONDS_PER_TASK = 180
_MOST_WAITING = 8
_FORM_OVERHEAD = 1 << 16
_DOWNLOADS = {"ttl": SYNTAXES["ttl"], "txt": SYNTAXES["beacon"]}
_TOO_LARGE = "The limit is 64 MB. Please check a part of the dump."


class ValidatorRoutes:
    """The handlers of `/validate`."""

    def __init__(self, site: Site, uploads: Uploads) -> None:
        self._site = site
        self._uploads = uploads
        self._turn = asyncio.Lock()
        self._admitted = 0

    async def form(self, request: Request) -> Response:
        return self._site.page(request, "validate.html", report=None)

    async def check(self, request: Request) -> Response:
        with self._admission():
            token = self._uploads.new_token()
            try:
                name = await _receive_in_time(request, self._uploads.path(token))
                result = await self._run("check", token, name)
            except BaseException:
                self._uploads.forget(token)
                raise
        report = pickle.loads(result.read_bytes())
        result.unlink()
        self._uploads.keep(token, name)
        asyncio.get_running_loop().call_later(SECONDS_KEPT, self._uploads.forget, token)
        if wants_json(request):
            return json_response(reports_as_data([report]))
        return self._site.page(request, "validate.html", report=report, token=token)

    async def download(self, request: Request) -> Response:
        token, extension = request.path_params["token"], request.path_params["extension"]
        if not (name := self._uploads.name_of(token)) or extension not in _DOWNLOADS:
            raise HTTPException(404, "Uploads are kept for a quarter of an hour. Please check the dump again.")
        syntax = _DOWNLOADS[extension]
        with self._admission():
            result = await self._run(syntax.name, token, name)
        filename, cleaning = f"{stem_of(name)}.{extension}", BackgroundTask(result.unlink, missing_ok=True)
        return FileResponse(result, media_type=syntax.media_type, filename=filename, background=cleaning)

    @contextmanager
    def _admission(self) -> Iterator[None]:
        """Admit a few requests at a time. An upload takes room on the disk from its first byte on."""
        if self._admitted >= _MOST_WAITING:
            message = "Other dumps are being checked. Please try again in a minute."
            raise HTTPException(503, message, {"Retry-After": "60"})
        self._admitted += 1
        try:
            yield
        finally:
            self._admitted -= 1

    async def _run(self, task: str, token: str, name: str) -> Path:
        result = self._uploads.path(token, secrets.token_hex(4))
        async with self._turn:
            await _supervise(
                worker_command(upload_worker.__name__, task, str(self._uploads.path(token)), str(result), name)
            )
        return result


async def _supervise(command: list[str]) -> None:
    pipe, nowhere = asyncio.subprocess.PIPE, asyncio.subprocess.DEVNULL
    process = await asyncio.create_subprocess_exec(
        *command, stdin=nowhere, stdout=pipe, stderr=nowhere, env=worker_environment()
    )
    try:
        said, _ = await asyncio.wait_for(process.communicate(), _SECONDS_PER_TASK)
    except TimeoutError:
        said = b""
    finally:
        if process.returncode is None:
            process.kill()
    if process.returncode != 0:
        cause = for_visitors(said.decode(errors="replace")) or "it takes more time or memory than this service allows"
        raise HTTPException(422, f"The dump could not be processed: {cause}.")


async def _receive_in_time(request: Request, path: Path) -> str:
    """Receive an upload within a time limit, or else a few stalled ones would shut everyone out."""
    try:
        return await asyncio.wait_for(_receive(request, path), _SECONDS_PER_TASK)
    except TimeoutError:
        raise HTTPException(408, "The upload took more than three minutes. Please compress the dump.") from None
    except OSError:
        raise HTTPException(507, "There is no room for the upload just now.") from None


async def _receive(request: Request, path: Path) -> str:
    """Save the form's file or text, or the bare request body, and return a harmless name for it."""
    request, name = _limited(request), ""
    with path.open("wb") as file:
        if request.headers.get("Content-Type", "").startswith("multipart/form-data"):
            name = await _receive_form(request, file)
        else:
            async for chunk in request.stream():
                file.write(chunk)
        if file.tell() > upload_worker.MAX_UPLOAD:
            raise HTTPException(413, _TOO_LARGE)
    return re.sub(r"[^\w.-]+", "-", name.rpartition("/")[2])[-100:].strip(".-") or "dump.txt"


async def _receive_form(request: Request, file: IO[bytes]) -> str:
    """Save the uploaded file and return its name, or save the pasted text."""
    most = upload_worker.MAX_UPLOAD + _FORM_OVERHEAD
    async with request.form(max_files=2, max_fields=4, max_part_size=most) as form:
        upload, text = form.get("file"), form.get("text")
        if isinstance(upload, UploadFile) and upload.filename:
            await run_in_threadpool(shutil.copyfileobj, upload.file, file)
            return upload.filename
        if isinstance(text, str) and text.strip():
            await run_in_threadpool(file.write, text.encode(errors="replace"))
            return ""
    raise HTTPException(400, "Choose a file, or paste a dump.")


def _limited(request: Request) -> Request:
    most, received = upload_worker.MAX_UPLOAD + _FORM_OVERHEAD, 0
    if (length := request.headers.get("Content-Length", "")).isdecimal() and int(length) > most:
        raise HTTPException(413, _TOO_LARGE)

    async def receive() -> Message:
        nonlocal received
        message = await request.receive()
        received += len(message.get("body", b""))
        if received > most:
            raise HTTPException(413, _TOO_LARGE)
        return message

    return Request(request.scope, receive)
