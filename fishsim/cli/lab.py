"""`fishsim lab`."""

from __future__ import annotations

import importlib.util
import warnings
from typing import Annotated

from typer import Option

from fishsim.errors import FishsimError


def lab(
    port: Annotated[
        int, Option(min=0, max=65535, help="Port on this computer; 0 takes any free one.")
    ] = 8765,
    no_browser: Annotated[
        bool, Option("--no-browser", help="Only print the address; open no browser.")
    ] = False,
) -> None:
    """Open the classroom pages in a browser: Explore, Be the manager and Compare."""
    if importlib.util.find_spec("shiny") is None:
        raise FishsimError(
            "the lab needs Shiny, which comes with the extra 'lab'. Install it with "
            'pip install "fishsim[lab]", or in a clone with pip install ".[lab]".'
        )
    with warnings.catch_warnings():
        # Shiny's own imports warn of things that no user can mend.
        warnings.simplefilter("ignore", DeprecationWarning)
        from fishsim.lab.server import listen, serve

    with listen(port) as listener:
        serve(listener, open_browser=not no_browser)
