"""Finding and reading scenario files. They are data: nothing in them is imported or run."""

from __future__ import annotations

import os
import re
import tomllib
from pathlib import Path
from typing import Any, TypeVar

from fishsim.engine.settings import changed, leaves
from fishsim.engine.sizes import check_size
from fishsim.errors import InputError, suggest
from fishsim.files import toml_text
from fishsim.files.tables.included import anchored, with_tables
from fishsim.files.text import (
    UNDECODABLE,
    read_bytes,
    shipped,
    unicode_encoding,
    with_plain_newlines,
)
from fishsim.scenario.base_scenario import BaseScenario

FORMAT = 1
MAX_BYTES = 5_000_000
Spec = TypeVar("Spec", bound=BaseScenario)


def shipped_scenarios() -> dict[str, Path]:
    return shipped(".toml")


def locate(name: str | Path, beside: Path = Path()) -> Path:
    """A file, or else a shipped scenario, or else a file whose .toml was left off."""
    # Unlike pathlib's, these functions bear a name that is too long or an unknown ~user.
    known, path = shipped_scenarios(), beside / os.path.expanduser(name)  # noqa: PTH111
    if os.path.isfile(path):  # noqa: PTH113
        return path
    if str(name) in known:
        return known[str(name)]
    if os.path.isfile(with_suffix := Path(f"{path}.toml")):  # noqa: PTH113
        return with_suffix
    nearby = [file.name for file in sorted(beside.glob("*.toml"))]
    raise InputError(
        f"there is no such file or shipped scenario. {suggest(str(name), [*known, *nearby])}",
        file=str(name),
    )


def load_scenario(name: str | Path, kind: type[Spec]) -> Spec:
    path = locate(name)
    settings = read_settings(path)
    try:
        return kind(**with_tables(settings))
    except InputError as error:
        raise error.in_file(name) from None


def read_text(path: Path) -> str:
    content = read_bytes(path, MAX_BYTES)
    return with_plain_newlines(content.decode(unicode_encoding(content), errors="replace"))


def read_settings(path: Path) -> dict[str, Any]:
    """The file's settings, laid over those of the scenario that it names as its `base`."""
    (_, settings), *children = reversed(lineage(path).items())
    for child, own in children:
        try:
            settings = changed(settings, own)
        except InputError as error:
            raise error.in_file(child) from None
    return settings


def lineage(path: Path) -> dict[Path, dict[str, Any]]:
    """The file, its base, that one's base and so on, each with its own settings."""
    files, seen = {}, set()
    while True:
        seen.add(path.resolve())
        try:
            own = files[path] = anchored(parse(read_text(path)), path.parent)
            own.setdefault("name", path.stem)
            if (base := own.pop("base", None)) is None:
                return files
            if (base_path := locate_base(base, path)).resolve() in seen:
                raise InputError("leads back to this file. Remove it.", "base")
        except InputError as error:
            raise error.in_file(path) from None
        # Each step through ".." would make the path longer, until the system refused it.
        path = base_path.parent.resolve() / base_path.name if ".." in base_path.parts else base_path


def locate_base(base: object, child: Path) -> Path:
    if not isinstance(base, str):
        raise InputError("must be a shipped scenario's name or a path, in quotes.", "base")
    try:
        return locate(base, child.parent)
    except InputError as error:
        raise InputError(f"'{base}': {error.problem}", "base") from None


def parse(text: str) -> dict[str, Any]:
    try:
        settings = toml_text.loads(text + "\n")
    except tomllib.TOMLDecodeError as error:
        # Text pasted from a page or a document brings spaces that TOML does not know.
        if (plain_spaces := re.sub("[\u00a0\u202f\u3000]", " ", text)) != text:
            return parse(plain_spaces)
        raise InputError(_explain(str(error), text)) from None
    check_size(settings)
    # An old code page does no harm in comments, so only the settings themselves are checked.
    for key, value in leaves(settings):
        if UNDECODABLE in f"{key}{value}":
            raise InputError("holds text that is not Unicode. Save the file as UTF-8.", key)
    if (version := settings.pop("format", FORMAT)) != FORMAT:
        raise InputError(
            f"is {version!r}, and this version of fishsim reads {FORMAT}. Upgrade fishsim.",
            "format",
        )
    return settings


def _explain(problem: str, text: str) -> str:
    found = re.search(r"at line (\d+)", problem)
    line = text.split("\n")[int(found[1]) - 1].strip() if found else ""
    if UNDECODABLE in line:
        cure = "Save the file as UTF-8."
    elif re.search("[\u2018\u2019\u201c\u201d]", line):
        cure = 'Use straight quotes (").'
    elif re.search(r"=\s*-?\d+,\d+\s*(#|$)", line):
        cure = "Write numbers with a decimal point and no separators."
    elif re.search("overwrite|twice", problem):
        cure = "A key or a table appears twice; keep one."
    else:
        cure = (
            'Write key = value, with text in "quotes", true or false in lower case, and 0.5 for .5.'
        )
    return f"is not valid TOML: {problem}{f': {line[:80]}' if line else ''}. {cure}"
