"""Headless Chromium and a lab on loopback, for the tests and benchmarks that need them."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome")


@contextmanager
def chromium():
    """The system's Chromium, or else playwright's own."""
    api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    with api.sync_playwright() as playwright:
        path = next(filter(None, map(shutil.which, _NAMES)), playwright.chromium.executable_path)
        if not Path(path).exists():
            pytest.skip("Chromium is not installed")
        # Chromium refuses to start its sandbox as root.
        root = hasattr(os, "geteuid") and os.geteuid() == 0
        browser = playwright.chromium.launch(executable_path=path, args=["--no-sandbox"] * root)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def running_lab():
    """The address of a lab that is started as a user would start it."""
    command = [sys.executable, "-m", "fishsim", "lab", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.terminate()


class Watch:
    """Every address that a page asks for, and every error that it logs."""

    def __init__(self, page):
        self.addresses, self.errors = [], []
        page.on("request", lambda request: self.addresses.append(request.url))
        page.on("websocket", lambda socket: self.addresses.append(socket.url))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))


def broken_images(page):
    """The descriptions of the images that the browser cannot draw."""
    return page.evaluate(
        """async () => (await Promise.all([...document.images].map(
            image => image.decode().then(() => null, () => image.alt)))).filter(Boolean)"""
    )
