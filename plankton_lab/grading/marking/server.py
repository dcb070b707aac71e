"""Serves the marking page to this computer alone, and only to whoever has its address."""

import asyncio
import contextlib
import json
import secrets
import sys
import threading
import webbrowser
from pathlib import Path
from typing import Any

from tornado import httpserver, netutil, web

from ..pages.write import render
from ..results import is_up_to_date
from . import views
from .desk import Desk

_LOOPBACK = "127.0.0.1"
_STATIC = Path(__file__).parent / "static"
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def mark_class(out: Path, *, browser: bool, port: int | None) -> int:
    """Serve until Ctrl-C. The status is 1 if the instructor must then mend something."""
    desk = Desk(out)
    if not desk.items:
        raise ValueError(f"No hand-in in {out} could be graded. Its report.html says why.")
    # Windows's default loop is not one that Tornado can use directly.
    runner = asyncio.Runner(loop_factory=asyncio.SelectorEventLoop)
    with contextlib.suppress(KeyboardInterrupt), runner:
        runner.run(_serve(desk, browser, port or 0))
    return _leave(desk)


async def _serve(desk: Desk, browser: bool, port: int) -> None:
    try:
        (socket,) = netutil.bind_sockets(port, _LOOPBACK)
    except OSError as error:
        raise ValueError(
            f"Port {port} cannot be used ({error.strerror}). Leave out --port, for a free one."
        ) from None
    port, token = socket.getsockname()[1], secrets.token_hex(24)
    routes: list[Any] = [
        ("/", _Page), (r"/(\w+\.js)", _Script), (r"/work/(\w+)", _Work), ("/sync", _Sync),
        ("/finish", _Finish),
    ]  # fmt: skip
    application = web.Application(
        routes,
        default_handler_class=_Guarded,
        log_function=lambda handler: None,
        desk=desk,
        token=token,
        hosts={f"{host}:{port}".removesuffix(":80") for host in (_LOOPBACK, "localhost")},
    )
    (server := httpserver.HTTPServer(application)).add_socket(socket)
    address = f"http://{_LOOPBACK}:{port}/?token={token}"
    print(f"Mark {desk.out} at\n\n    {address}\n")
    print("Leave this window open while you mark. To stop, press Ctrl-C.", flush=True)
    if browser:  # some browsers do not return until they are closed
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    try:
        while True:
            await asyncio.sleep(1)
            if desk.waiting:
                desk.refresh()
                desk.save()
    finally:
        server.stop()
        await server.close_all_connections()


def _leave(desk: Desk) -> int:
    if not desk.has_news:
        if not is_up_to_date(desk.out):
            print("\nThe totals and pages are older than marks.csv. Finish on the page, or grade.")
        return 0
    print("\nBringing totals and pages up to date.", flush=True)
    try:
        results = desk.finish()
    except ValueError as fault:
        print(
            f"plankton-lab: {fault} The totals and pages are OUT OF DATE. Then mark again: "
            "the page offers any entry that could not be saved.",
            file=sys.stderr,
        )
        return 1
    results.print_files(desk.out)
    results.print_messages()
    return int(results.needs_mending)


class _Guarded(web.RequestHandler):
    @property
    def desk(self) -> Desk:
        return self.settings["desk"]

    def set_default_headers(self) -> None:
        for name, value in _HEADERS.items():
            self.set_header(name, value)

    def prepare(self) -> None:
        """Another site's page can reach loopback, even under a name of its own."""
        token = self.request.query_arguments.get("token", [b""])[0]
        is_known = secrets.compare_digest(token, self.settings["token"].encode())
        if not is_known or self.request.headers.get("Host") not in self.settings["hosts"]:
            self.set_status(403)
            self.finish("Open the whole address that plankton-lab mark printed when it last began.")


class _Page(_Guarded):
    def get(self) -> None:
        self.write(render("marking.html", folder=self.desk.out, token=self.settings["token"]))


class _Script(_Guarded):
    def get(self, name: str) -> None:
        if not (_STATIC / name).is_file():
            raise web.HTTPError(404)
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.write((_STATIC / name).read_bytes())


class _Work(_Guarded):
    def get(self, digest: str) -> None:
        if digest not in self.desk.items:
            raise web.HTTPError(404)
        self.write({"html": views.work(self.desk, self.desk.items[digest])})


class _Sync(_Guarded):
    def post(self) -> None:
        """Take the page's edits, as many as can be logged, and answer with the news."""
        since, edits = self._request()
        self.desk.refresh()
        taken, refused = 0, []
        for edit in edits:
            try:
                self.desk.enter(edit["id"], edit["answer"], edit["seen"], edit["typed"])
            except ValueError as fault:
                refused.append({"id": edit["id"], "typed": edit["typed"], "why": str(fault)})
            except OSError as fault:
                self.desk.trouble = f"Nothing can be written: {fault}. Keep this page open."
                break
            taken += 1
        self.desk.save()
        self.write(views.news(self.desk, since) | {"taken": taken, "refused": refused})

    def _request(self) -> tuple[int, list[dict[str, Any]]]:
        with contextlib.suppress(ValueError, KeyError, TypeError, AttributeError):
            request = json.loads(self.request.body)
            if all(map(_is_edit, request["edits"])):
                return int(request["since"]), list(request["edits"])
        raise web.HTTPError(400)


def _is_edit(edit: dict[str, Any]) -> bool:
    seen, typed = edit["seen"], edit["typed"]
    texts = [edit["id"], edit["answer"], *seen.values(), *typed.values()]
    cells = [{"mark", "ticks"}, {"comment"}, {"mark", "ticks", "comment"}]
    return set(seen) == set(typed) in cells and all(isinstance(text, str) for text in texts)


class _Finish(_Guarded):
    def post(self) -> None:
        try:
            results, fault = self.desk.finish(), ""
        except (OSError, ValueError) as error:
            results, fault = None, str(error)
        page = render("finished.html", results=results, fault=fault, folder=self.desk.out)
        self.write({"html": page})
