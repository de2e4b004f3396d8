"""The online validator. An upload is kept for a short while, so that it can be downloaded converted."""

import asyncio
import pickle
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from starlette.background import BackgroundTask
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, Response

from ....api.validating import ValidationReport, reports_as_data
from ....io.inputs import stem_of
from ....io.worker_process import worker_command, worker_environment
from ....model.codes import CODES
from ....model.syntaxes import SYNTAXES
from .. import upload_worker
from ..pages import Site, language_of
from ..receiving import SECONDS_PER_TASK, receive_in_time
from ..responses import json_response, wants_json
from ..uploads import SECONDS_KEPT, Uploads
from ..visitor_messages import for_visitors

_MOST_WAITING = 8
_DOWNLOADS = {
    "ttl": ("ttl", SYNTAXES["ttl"].media_type, ""),
    "txt": ("beacon", SYNTAXES["beacon"].media_type, "-repaired"),
    "csv": ("findings", "text/csv", "-findings"),
}
"""For each extension the worker's task, the media type, and what is added to the file's name."""
_UNSOUND = ("bad-identifier", "check-digit", "identifier-doubt", "self-link")
_NOT_PROCESSED = "The dump could not be processed"


class ValidatorRoutes:
    """The handlers of `/validate`."""

    def __init__(self, site: Site, uploads: Uploads) -> None:
        self._site = site
        self._uploads = uploads
        self._turn = asyncio.Lock()
        self._admitted = 0

    async def form(self, request: Request) -> Response:
        return self._site.page(request, "validate.html", report=None, problem="", pasted="")

    def refusal(self, request: Request, status: int, text: str) -> Response:
        """Return the form again, with what went wrong and what was pasted."""
        language, pasted = language_of(request), getattr(request.state, "pasted", "")
        # The cause after the colon is English.
        problem = language.say(_NOT_PROCESSED) + "." if language.codes and text.startswith(_NOT_PROCESSED) else text
        return self._site.page(
            request, "validate.html", status, "validate", report=None, problem=language.say(problem), pasted=pasted
        )

    async def check(self, request: Request) -> Response:
        request.state.pasted = ""
        with self._admission():
            token = self._uploads.new_token()
            try:
                name = await receive_in_time(request, self._uploads.path(token))
                result = await self._run(request, "check", token, name)
            except BaseException:
                self._uploads.forget(token)
                raise
        report = pickle.loads(result.read_bytes())
        result.rename(self._uploads.path(token, "report"))
        self._uploads.path(token, "pasted").write_bytes(request.state.pasted.encode(errors="replace"))
        self._uploads.keep(token, name)
        asyncio.get_running_loop().call_later(SECONDS_KEPT, self._uploads.forget, token)
        if wants_json(request):
            return json_response(reports_as_data([report]))
        return self._page(request, token, report, request.state.pasted)

    async def result(self, request: Request) -> Response:
        token = request.path_params["token"]
        self._name_of(token)
        try:
            report, pasted = (self._uploads.path(token, kind).read_bytes() for kind in ("report", "pasted"))
        except OSError:
            raise self._gone(token) from None
        return self._page(request, token, pickle.loads(report), pasted.decode())

    async def download(self, request: Request) -> Response:
        token, extension = request.path_params["token"], request.path_params["extension"]
        name = self._name_of(token)
        if extension not in _DOWNLOADS:
            raise HTTPException(404)
        task, media_type, addition = _DOWNLOADS[extension]
        with self._admission():
            result = await self._run(request, task, token, name)
        filename, cleaning = f"{stem_of(name)}{addition}.{extension}", BackgroundTask(result.unlink, missing_ok=True)
        return FileResponse(result, media_type=media_type, filename=filename, background=cleaning)

    def _page(self, request: Request, token: str, report: ValidationReport, pasted: str) -> Response:
        counts = report.findings.counts
        response = self._site.page(
            request,
            "validate.html",
            own_path=f"validate/{token}",
            report=report,
            token=token,
            problem="",
            pasted=pasted,
            has_sound_link=report.links > sum(counts[code] for code in _UNSOUND),
            left_out={code: count for code, count in counts.items() if CODES[code].when_rewritten == "left out"},
        )
        response.headers["Cache-Control"] = "private"
        return response

    def _name_of(self, token: str) -> str:
        if name := self._uploads.name_of(token):
            return name
        raise self._gone(token)

    def _gone(self, token: str) -> HTTPException:
        if self._uploads.was_displaced(token):
            return HTTPException(404, "Your upload had to make room for later ones. Please check the dump again.")
        return HTTPException(404, "Uploads are kept for a quarter of an hour. Please check the dump again.")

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

    async def _run(self, request: Request, task: str, token: str, name: str) -> Path:
        result = self._uploads.path(token, secrets.token_hex(4))
        async with self._turn:
            arguments = task, str(self._uploads.path(token)), str(result), name, language_of(request).tag
            await _supervise(worker_command(upload_worker.__name__, *arguments))
        return result


async def _supervise(command: list[str]) -> None:
    pipe, nowhere = asyncio.subprocess.PIPE, asyncio.subprocess.DEVNULL
    process = await asyncio.create_subprocess_exec(
        *command, stdin=nowhere, stdout=pipe, stderr=nowhere, env=worker_environment()
    )
    try:
        said, _ = await asyncio.wait_for(process.communicate(), SECONDS_PER_TASK)
    except TimeoutError:
        said = b""
    finally:
        if process.returncode is None:
            process.kill()
    if process.returncode != 0:
        cause = for_visitors(said.decode(errors="replace")) or "it takes more time or memory than this service allows"
        raise HTTPException(422, f"{_NOT_PROCESSED}: {cause}.")
