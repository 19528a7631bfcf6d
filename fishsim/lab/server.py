"""Serving the app, to this computer alone."""

from __future__ import annotations

import os
import re
import socket
import threading
import webbrowser
from contextlib import suppress

import uvicorn
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fishsim.errors import InputError
from fishsim.lab.app import build_app
from fishsim.lab.limits import MOST_UPLOAD_BYTES

LOOPBACK = "127.0.0.1"
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: ws://{host}"


def listen(port: int) -> socket.socket:
    """Port 0 stands for any that is free."""
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise InputError(
            f"cannot listen on port {port}: {reason}. If another lab is running, stop it; "
            "or choose another port, or 0 for any free one.",
            "--port",
        ) from None


def serve(listener: socket.socket, open_browser: bool) -> None:
    """Until interrupted."""
    config = uvicorn.Config(
        local_only(build_app()),
        log_level="warning",
        # Room for an upload in base64.
        ws_max_size=2 * MOST_UPLOAD_BYTES,
        # On loopback, compressing the figures takes longer than sending them.
        ws_per_message_deflate=False,
        # A long run must not be mistaken for a lost connection.
        ws_ping_interval=None,
        timeout_graceful_shutdown=2,
    )
    address = f"http://{LOOPBACK}:{listener.getsockname()[1]}/"
    print(f"The lab is at {address} (Ctrl+C stops it)", flush=True)
    if open_browser:
        # In a thread, since a text browser would not return until it had its page.
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])


def local_only(app: ASGIApp) -> ASGIApp:
    """Turn away other sites' pages in the same browser, and keep ours from reaching out.

    Only GET is served, which closes Shiny's own route for uploads, as that has no size limit.
    """

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await app(scope, receive, send)
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        ours = re.fullmatch(rf"({re.escape(LOOPBACK)}|localhost)(:\d+)?", host)
        ours = ours if headers.get("origin", f"http://{host}") == f"http://{host}" else None
        if not ours and scope["type"] == "websocket":
            return await send({"type": "websocket.close"})
        if not ours or scope.get("method", "GET") not in ("GET", "HEAD"):
            refusal = PlainTextResponse("The lab serves only its own pages.", 403)
            return await refusal(scope, receive, send)

        async def with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message)["Content-Security-Policy"] = _POLICY.format(host=host)
            await send(message)

        return await app(scope, receive, with_policy)

    return guarded
