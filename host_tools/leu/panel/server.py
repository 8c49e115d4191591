"""The panel's web server, on this computer's loopback address only."""

import secrets
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flask import Flask, Response, abort, request
from werkzeug.exceptions import InternalServerError, RequestEntityTooLarge
from werkzeug.serving import WSGIRequestHandler, make_server

from leu.errors import LeuError
from leu.files import read_bytes
from leu.panel.actions import ACTIONS
from leu.panel.drawing import render
from leu.panel.guard import guarded
from leu.panel.screen import Screen
from leu.panel.visit import Message, Visit
from leu_firmware.image_format import MAX_IMAGE_SIZE

_LOOPBACK = "127.0.0.1"
_MOST_FORM_BYTES = MAX_IMAGE_SIZE + 4096
_MOST_RECORD_BYTES = 32 << 20
_NOTHING = "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
_PAGE = f"{_NOTHING}; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'"
_RECORD = f"{_NOTHING}; style-src 'unsafe-inline'"
_HEADERS = {"Cache-Control": "no-store", "Referrer-Policy": "same-origin", "X-Content-Type-Options": "nosniff"}


def application(visit: Visit) -> Flask:
    """Returns the page, its changes and its actions, with no guard."""
    app, screen = Flask(__name__), Screen(visit)
    app.config["MAX_CONTENT_LENGTH"] = _MOST_FORM_BYTES

    @app.get("/")
    def page() -> str:
        visit.shelf.look()
        return render("panel.html")

    @app.get("/panel.css")
    def style() -> Response:
        return Response(render("panel.css"), mimetype="text/css")

    @app.get("/changes")
    def changes() -> dict[str, object]:
        version, regions = screen.changes(request.args.get("after", 0, int))
        return {"version": version, "regions": regions}

    @app.post("/look")
    def look() -> str:
        visit.shelf.look()
        return ""

    @app.post("/open")
    def open_image() -> str:
        visit.message = None
        try:
            file = request.files["image"]
        except RequestEntityTooLarge:
            most = f"{MAX_IMAGE_SIZE // 1024:,} KB"
            raise LeuError(f"That file is larger than any image ({most}). Open a .leu file from `leu build`.") from None
        visit.choose((file.filename or "image")[:200], file.read())
        return ""

    @app.post("/<name>")
    def act(name: str) -> str:
        action = ACTIONS.get(name) or abort(404)
        visit.message = None
        action(visit, request.form)
        return ""

    @app.get("/record")
    def record() -> Response:
        path = visit.run.record if visit.run else abort(404)
        response = Response(read_bytes(path, _MOST_RECORD_BYTES), headers={"Content-Security-Policy": _RECORD})
        response.mimetype = "text/html"
        return response

    @app.errorhandler(LeuError)
    def refuse(error: LeuError) -> Response:
        visit.message = Message(str(error), is_error=True)
        return Response(str(error).encode(errors="replace"), 409, mimetype="text/plain")

    @app.errorhandler(InternalServerError)
    def fail(error: InternalServerError) -> InternalServerError:
        visit.message = Message("The panel has a fault: see its window. Check what the LEU now holds.", is_error=True)
        return error

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.update(_HEADERS)
        response.headers.setdefault("Content-Security-Policy", _PAGE)
        return response

    return app


class _Quiet(WSGIRequestHandler):
    """Logs no request, since each holds the token."""

    disable_nagle_algorithm = True

    def log(self, type: str, message: str, *args: object) -> None:
        pass


@contextmanager
def serving(visit: Visit, listen: int = 0) -> Iterator[str]:
    """Serves the panel on a TCP port, or on any that is free. Yields its address."""
    try:
        listener = socket.create_server((_LOOPBACK, listen))
    except (OSError, OverflowError):
        raise LeuError(f"TCP port {listen} is not free. Choose another with --listen, or leave that out.") from None
    with listener:
        port, token = listener.getsockname()[1], secrets.token_hex(16)
        app = guarded(application(visit), token, port)
        server = make_server(_LOOPBACK, port, app, threaded=True, request_handler=_Quiet, fd=listener.fileno())
    thread = threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True)
    thread.start()
    try:
        yield f"http://{_LOOPBACK}:{port}/{token}/"
    finally:
        server.shutdown()
        thread.join()
