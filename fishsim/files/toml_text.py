"""Parsing TOML of any size without a traceback or a long wait."""

from __future__ import annotations

import re
import sys
import tomllib
from typing import Any

from fishsim.engine.sizes import MAX_DEPTH, TOO_DEEP, TOO_LARGE
from fishsim.errors import InputError

# The parser's time and memory grow with the square of the parts in a key.
_PART = r"""\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_ENDLESS_KEY = re.compile(rf"(?:{_PART}){{{10 * MAX_DEPTH}}}")


def loads(text: str) -> dict[str, Any]:
    """Bad syntax is left to the caller, as a `TOMLDecodeError`."""
    if found := _ENDLESS_KEY.search(text):
        raise InputError(TOO_DEEP, _line(text, found))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        raise
    except RecursionError:
        raise InputError(
            TOO_DEEP, _line(text, re.search(r"(?:[\[{][^\]}\[{]*+){50}", text))
        ) from None
    except ValueError:
        digits = rf"(?<![\d_])[\d_]{{{sys.get_int_max_str_digits()}}}"
        raise InputError(TOO_LARGE, _line(text, re.search(digits, text))) from None


def _line(text: str, found: re.Match[str] | None) -> str:
    number = text.count("\n", 0, found.start()) + 1 if found else 0
    return f"line {number}" if number else ""
