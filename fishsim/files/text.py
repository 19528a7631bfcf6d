"""Finding a shipped file, reading any text file however it was saved, and writing one whole."""

from __future__ import annotations

import codecs
from pathlib import Path

from fishsim.errors import InputError
from fishsim.files.durable import whole_file
from fishsim.files.names import check_path

UNDECODABLE = "\ufffd"
# UTF-32's marks come first, as one of them starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def shipped(suffix: str) -> dict[str, Path]:
    """The files that come with fishsim, by name."""
    package = Path(__file__).parents[1]
    # A wheel holds the folder inside the package; a checkout has it alongside.
    folder = next(f for f in (package / "scenarios", package.parent / "scenarios") if f.is_dir())
    return {
        path.stem: path for path in sorted(folder.glob(f"*{suffix}"), key=lambda path: path.stem)
    }


def read_bytes(path: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(
            f"cannot be read: {error.strerror}. Check the path.", file=str(path)
        ) from None
    if len(content) > most_bytes:
        raise InputError(
            f"is larger than the limit of {most_bytes / 1e6:g} MB. Is it the right file?",
            file=str(path),
        )
    return content


def check_free(path: Path, force: bool) -> None:
    check_path(path)
    if path.is_dir():
        raise InputError("is a folder, not a file. Choose another name.", file=str(path))
    if path.exists() and not force:
        raise _taken(path)


def write_text(path: Path, text: str, force: bool) -> Path:
    """Write a whole file or none of it."""
    check_free(path, force)
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with whole_file(path, replace=force) as draft:
            draft.write_text(text, encoding="utf-8")
    except FileExistsError:
        raise _taken(path) from None
    return path


def _taken(path: Path) -> InputError:
    return InputError("exists already. Choose another name, or use --force.", file=str(path))


def unicode_encoding(content: bytes) -> str:
    """The Unicode encoding that the bytes mark, or that their zero bytes betray; else UTF-8."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0::2].count(0), content[1::2].count(0)
    if max(even, odd) > len(content) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def with_plain_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
