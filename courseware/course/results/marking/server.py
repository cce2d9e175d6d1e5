"""Serving the marking page on loopback, to whoever has its token."""

import asyncio
import html
import json
import secrets
import socket
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tornado import httpserver, netutil, web

from courseware.course.folder import Course
from courseware.course.results.marking import flagged, written
from courseware.course.results.marking.access import Busy
from courseware.course.results.marking.queue import Conflict, Kind
from courseware.course.storage import fingerprint
from courseware.errors import CoursewareError
from courseware.frontend import built_files

__all__: list[str] = []

# Flags come first, since listing them brings the gradebook up to date with the settings.
KINDS = {
    "flagged": Kind(flagged.summaries, flagged.view, flagged.change, flagged.download),
    "written": Kind(written.summaries, written.view, written.change, written.picture),
}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self' data:; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Marking</title><link rel="icon" href="data:,"><link rel="stylesheet" href="static/marking.css">
<script defer src="static/marking.js"></script></head><body data-course="{course}"></body></html>
"""

Finish = Callable[[Course], list[str]]


def serve(root: Path, port: int | None, finish: Finish, announce: Callable[[str], None]) -> None:
    """Serve until interrupted. ``finish`` brings the results up to date, and ``announce`` is given the address."""
    course = Course(root.resolve())
    if not _overview(course)["queues"]:
        raise CoursewareError(f"{root} has nothing to mark by hand; run 'courseware grade' on some work first.")
    files, token = built_files("marking", "The marking page", "mark in nbgrader's formgrader"), secrets.token_hex(24)
    sockets = _listen(port, course)

    async def run() -> None:
        routes: list[Any] = [
            ("/", _Page),
            ("/api/queues", _Overview),
            ("/api/finish", _Finish),
            (r"/api/queues/(\w+)/([^/]+)/([^/]+)", _Queue),
            (r"/api/queues/(\w+)/([^/]+)/([^/]+)/(\w+)", _Picture),
            ("/static/(.*)", _Static, {"path": files}),
        ]
        settings: dict[str, Any] = {"root": course.root, "token": token, "finish": finish, "worker": worker}
        # The usual log would print the token.
        httpserver.HTTPServer(web.Application(routes, log_function=lambda _: None, **settings)).add_sockets(sockets)
        announce(f"http://127.0.0.1:{sockets[0].getsockname()[1]}/?token={token}")
        await asyncio.Event().wait()

    with ThreadPoolExecutor(1) as worker:
        asyncio.run(run())


def _listen(port: int | None, course: Course) -> list[socket.socket]:
    """A course keeps to a port of its own, since a browser files unsaved marks under the page's address."""
    for candidate in [20000 + int(_identity(course), 16) % 10000, 0] if port is None else [port]:
        try:
            return netutil.bind_sockets(candidate, "127.0.0.1")
        except OSError as error:
            reason = error.strerror
    raise CoursewareError(f"Port {candidate} cannot be used ({reason}); choose another with --port.")


def _identity(course: Course) -> str:
    return fingerprint(str(course.root))


def _overview(course: Course) -> dict[str, Any]:
    queues = [asdict(each) | {"kind": name} for name, kind in KINDS.items() for each in kind.summaries(course)]
    return {"course": course.root.name, "queues": sorted(queues, key=lambda queue: queue["lesson"])}


class _Static(web.StaticFileHandler):
    def set_extra_headers(self, path: str) -> None:
        self.set_header("Cache-Control", "no-cache")


class _Guarded(web.RequestHandler):
    """The token is never a cookie, so another site's page cannot borrow it."""

    def set_default_headers(self) -> None:
        for name, value in _HEADERS.items():
            self.set_header(name, value)

    def prepare(self) -> None:
        if not secrets.compare_digest(self.get_query_argument("token", "").encode(), self.settings["token"].encode()):
            self.refuse(403, "Open the address that 'courseware mark' printed; it changes each time.")

    def refuse(self, status: int, message: str, **details: Any) -> None:
        self.set_status(status)
        self.finish({"message": message, **details} if self.request.path.startswith("/api/") else html.escape(message))
        raise web.Finish

    def kind(self, name: str) -> Kind:
        if name not in KINDS:
            raise CoursewareError(f"There are no queues of the kind '{name}'.")
        return KINDS[name]

    async def work(self, task: Callable[[Course], Any]) -> Any:
        """Do it on the course as it is now, one task at a time."""
        course = Course(self.settings["root"])
        try:
            return await asyncio.get_running_loop().run_in_executor(self.settings["worker"], task, course)
        except Conflict as conflict:
            self.refuse(409, str(conflict), now=conflict.now)
        except (Busy, OSError) as error:
            self.refuse(503, str(error))
        except CoursewareError as error:
            self.refuse(400, str(error))


class _Page(_Guarded):
    def get(self) -> None:
        self.write(_PAGE.format(course=_identity(Course(self.settings["root"]))))


class _Overview(_Guarded):
    async def get(self) -> None:
        self.write(await self.work(_overview))


class _Finish(_Guarded):
    async def post(self) -> None:
        self.write({"remarks": await self.work(self.settings["finish"])})


class _Queue(_Guarded):
    async def get(self, kind: str, lesson: str, name: str) -> None:
        named = bool(self.get_query_argument("named", ""))
        self.write(await self.work(lambda course: self.kind(kind).view(course, lesson, name, named)))

    async def post(self, kind: str, lesson: str, name: str) -> None:
        try:
            request = json.loads(self.request.body)
            await self.work(lambda course: self.kind(kind).change(course, lesson, name, request))
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            self.refuse(400, f"The change was not understood ({error!r}); reload the page.")
        self.write({})


class _Picture(_Guarded):
    async def get(self, kind: str, lesson: str, name: str, key: str) -> None:
        media_type, content = await self.work(lambda course: self.kind(kind).picture(course, lesson, name, key))
        self.set_header("Content-Type", media_type)
        self.set_header("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; sandbox")
        self.set_header("Cache-Control", "private, max-age=3600")
        self.write(content)
