"""Saving an upload: a form's file or text, or a request's bare body."""

import asyncio
import re
import shutil
from pathlib import Path
from typing import IO

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import Message

from . import upload_worker

SECONDS_PER_TASK = 180
LONGEST_TEXT_SHOWN = 1 << 20
_FORM_OVERHEAD = 1 << 16
_TOO_LARGE = "The limit is 64 MB. Please check a part of the dump."


async def receive_in_time(request: Request, path: Path) -> str:
    """Receive an upload within a time limit, or else a few stalled ones would shut everyone out."""
    try:
        return await asyncio.wait_for(_receive(request, path), SECONDS_PER_TASK)
    except TimeoutError:
        raise HTTPException(408, "The upload took more than three minutes. Please compress the dump.") from None
    except OSError:
        raise HTTPException(507, "There is no room for the upload just now.") from None


async def _receive(request: Request, path: Path) -> str:
    """Save the form's file or text, or the bare request body, and return a harmless name for it."""
    limited, name = _limited(request), ""
    with path.open("wb") as file:
        if request.headers.get("Content-Type", "").startswith("multipart/form-data"):
            name = await _receive_form(limited, file)
        else:
            async for chunk in limited.stream():
                file.write(chunk)
        if file.tell() > upload_worker.MAX_UPLOAD:
            raise HTTPException(413, _TOO_LARGE)
    return re.sub(r"[^\w.-]+", "-", name.rpartition("/")[2])[-100:].strip(".-") or "dump.txt"


async def _receive_form(request: Request, file: IO[bytes]) -> str:
    """Save the uploaded file and return its name, or save the pasted text, which the page then shows again."""
    most = upload_worker.MAX_UPLOAD + _FORM_OVERHEAD
    async with request.form(max_files=2, max_fields=4, max_part_size=most) as form:
        upload, text = form.get("file"), form.get("text")
        if isinstance(text, str) and text.strip() and len(text) <= LONGEST_TEXT_SHOWN:
            request.state.pasted = text
        if isinstance(upload, UploadFile) and upload.filename:
            if isinstance(text, str) and text.strip():
                raise HTTPException(400, "There is both a file and a text. Empty the box, or check the text alone.")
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
