"""The online validator. An upload is kept for a short while, so that it can be downloaded converted."""

import asyncio
import os
import pickle
import re
import secrets
import shutil
import sys
from pathlib import Path

from starlette.background import BackgroundTask
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.types import Message

from ...io.inputs import stem_of
from ...model.syntaxes import SYNTAXES
from . import worker
from .pages import Site

_SECONDS_KEPT = 15 * 60
_UPLOADS_KEPT = 16
_SECONDS_PER_TASK = 180
_MOST_WAITING = 8
_FORM_OVERHEAD = 1 << 16
_DOWNLOADS = {"ttl": SYNTAXES["ttl"], "txt": SYNTAXES["beacon"]}
_TOO_LARGE = "The limit is 64 MB. Check a larger dump on the command line, with “beacon2rdf validate”."


class Validator:
    """The handlers of `/validate`, and the uploads that they keep."""

    def __init__(self, site: Site, folder: Path) -> None:
        self._site = site
        self._folder = folder
        self._names: dict[str, str] = {}
        self._turn = asyncio.Lock()
        self._waiting = 0

    async def form(self, request: Request) -> Response:
        return self._site.page("validate.html", report=None)

    async def check(self, request: Request) -> Response:
        token = secrets.token_urlsafe(16)
        try:
            name = await _receive(request, self._folder / token)
            result = await self._run("check", token, name)
        except BaseException:
            self._forget(token)
            raise
        report = pickle.loads(result.read_bytes())
        result.unlink()
        self._names[token] = name
        asyncio.get_running_loop().call_later(_SECONDS_KEPT, self._forget, token)
        for old in list(self._names)[:-_UPLOADS_KEPT]:
            self._forget(old)
        return self._site.page("validate.html", report=report, token=token)

    async def download(self, request: Request) -> Response:
        token, extension = request.path_params["token"], request.path_params["extension"]
        if token not in self._names or extension not in _DOWNLOADS:
            raise HTTPException(404, "Uploads are kept for a quarter of an hour. Please check the dump again.")
        syntax, name = _DOWNLOADS[extension], self._names[token]
        result = await self._run(syntax.name, token, name)
        filename = f"{stem_of(name)}.{extension}"
        return FileResponse(
            result, media_type=syntax.media_type, filename=filename, background=BackgroundTask(result.unlink)
        )

    def _forget(self, token: str) -> None:
        self._names.pop(token, None)
        for path in self._folder.glob(f"*{token}*"):
            path.unlink(missing_ok=True)

    async def _run(self, task: str, token: str, name: str) -> Path:
        if self._waiting >= _MOST_WAITING:
            raise HTTPException(
                503, "Other dumps are being checked. Please try again in a minute.", {"Retry-After": "60"}
            )
        result = self._folder / f"{token}-{secrets.token_hex(4)}"
        arguments = ["-P", "-m", worker.__name__, task, str(self._folder / token), str(result), name]
        self._waiting += 1
        try:
            async with self._turn:
                await _supervise(arguments)
        finally:
            self._waiting -= 1
        return result


async def _supervise(arguments: list[str]) -> None:
    pipe, nowhere = asyncio.subprocess.PIPE, asyncio.subprocess.DEVNULL
    process = await asyncio.create_subprocess_exec(
        sys.executable, *arguments, stdin=nowhere, stdout=pipe, stderr=nowhere
    )
    try:
        said, _ = await asyncio.wait_for(process.communicate(), _SECONDS_PER_TASK)
    except TimeoutError:
        said = b""
    finally:
        if process.returncode is None:
            process.kill()
    if process.returncode != 0:
        cause = said.decode(errors="replace") or "it takes more time or memory than this service allows"
        raise HTTPException(422, f"The dump could not be processed: {cause}.")


async def _receive(request: Request, path: Path) -> str:
    """Save the form's file or text, or the bare request body, and return a harmless name for it."""
    request, name = _limited(request), "dump.txt"
    with path.open("wb") as file:
        if not request.headers.get("Content-Type", "").startswith("multipart/form-data"):
            async for chunk in request.stream():
                file.write(chunk)
        else:
            async with request.form(
                max_files=2, max_fields=4, max_part_size=worker.MAX_UPLOAD + _FORM_OVERHEAD
            ) as form:
                upload, text = form.get("file"), form.get("text")
                if isinstance(upload, UploadFile) and upload.filename:
                    name = re.sub(r"[^\w.-]+", "-", os.path.basename(upload.filename))[-100:].strip(".-") or name  # noqa: PTH119
                    await run_in_threadpool(shutil.copyfileobj, upload.file, file)
                elif isinstance(text, str) and text.strip():
                    await run_in_threadpool(file.write, text.encode(errors="replace"))
                else:
                    raise HTTPException(400, "Choose a file, or paste a dump.")
        if file.tell() > worker.MAX_UPLOAD:
            raise HTTPException(413, _TOO_LARGE)
    return name


def _limited(request: Request) -> Request:
    most, received = worker.MAX_UPLOAD + _FORM_OVERHEAD, 0
    if (length := request.headers.get("Content-Length", "")).isdecimal() and int(length) > most:
        raise HTTPException(413, _TOO_LARGE)

    async def receive() -> Message:
        nonlocal received
        message = await request.receive()
        if (received := received + len(message.get("body", b""))) > most:
            raise HTTPException(413, _TOO_LARGE)
        return message

    return Request(request.scope, receive)
