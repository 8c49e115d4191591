"""Keeps every other program and web page away from the panel."""

import hmac
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

_REFUSAL = b"Refused. Open the whole address that `leu panel` printed. It is new at each start.\n"


def guarded(application: WSGIApplication, token: str, port: int) -> WSGIApplication:
    """Serves `application` under /TOKEN/, and to nobody else.

    A foreign Host is a web site that has pointed its own name at this computer. A foreign Origin is another page.
    """
    hosts = [f"{name}:{port}" if port != 80 else name for name in ("127.0.0.1", "localhost")]

    def guard(request: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        host = request.get("HTTP_HOST", "")
        given, slash, path = request.get("PATH_INFO", "").removeprefix("/").partition("/")
        own = host in hosts and request.get("HTTP_ORIGIN", f"http://{host}") == f"http://{host}"
        if not (own and hmac.compare_digest(given.encode(), token.encode())):
            start_response("403 Forbidden", [("Content-Type", "text/plain"), ("Content-Length", str(len(_REFUSAL)))])
            return [_REFUSAL]
        return application(request | {"SCRIPT_NAME": f"/{token}", "PATH_INFO": slash + path}, start_response)

    return guard
