"""What a column's heading says that it holds, and how surely."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from typing import Literal

from fishsim.files.tables import vocabulary as known

_UNIT = re.compile(r"\s*[(\[]([^)\]]*)[)\]]")
_PER = r"(?:/|\bper\b)\s*"
_PER_YEAR = re.compile(rf"{_PER}(?:year|yr|y|annum|a|season|quarter|month)\b", re.I)
_IN_YEAR = re.compile(r"(?<=\w )(?:by|in|each|calendar|fishing) year\b")
_PER_EFFORT = re.compile(
    rf"{_PER}(?:\d[\d,]*\s*)?"
    r"(?:effort|unit|h|hr|hour|day|night|trip|tow|haul|set|hook|trap|pot|boat|vessel)s?\b",
    re.I,
)
_PERCENTILE = re.compile(r"\d\s?%|(?<![\d.])(?:0?\.?025|0?\.?975|2\.5|97\.5|05|9[05])(?!\d)")
_PHRASES = {
    # SPiCT's names.
    r"\b(time|obs|stdevfac)(?=[ci]\d*\b)": r"\1 ",
    r"\bstdevfac\b": "log se",
    r"\b(std|standard) (dev|deviation|err|error)\b": "se",
    r"^by catch": "bycatch",
    r"\bhigh seas\b": "offshore",
    r"\btarget species\b": "species",
}

About = Literal["error", "bound", "date", "other"]


class Match(IntEnum):
    PARTIAL = 0
    """A keyword among words that are not known."""
    NAMED = 1
    """A keyword and the name of a gear, a season or a place."""
    EXACT = 2


@dataclass(frozen=True)
class Meaning:
    topic: str | None
    """The role that the heading speaks of."""
    match: Match
    about: About | None
    """Set if the column only describes its topic, as "index CV" and "advised catch" do."""
    words: frozenset[str]

    @property
    def role(self) -> str | None:
        return None if self.about else self.topic


def plain_name(heading: str) -> str:
    """Without unit, case, accents or punctuation."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _UNIT.sub(" ", heading)).casefold()
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not "\u0300" <= c <= "\u036f")
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text)))


def unit_of(heading: str) -> str:
    return next((text.strip() for text in _UNIT.findall(heading) if is_unit(text)), "")


def is_unit(text: str) -> bool:
    words = set(re.findall(r"[^\W\d]+", text.casefold()))
    if words & (known.ERRORS | known.NOT_OBSERVED | known.BOUNDS - known.UNITS | {"log", "ln"}):
        return False
    return "%" not in text and bool(
        words & known.UNITS
        or words <= known.OTHER_UNITS
        or re.search(_PER, text)
        or not text.isascii()
    )


def role_of(heading: str) -> str | None:
    return meaning_of(heading).role


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning:
    listed = _words_of(heading)
    words, stem = frozenset(listed), "".join(word for word in listed if not word.isdecimal())
    for name, role in known.ROLES.items():
        if "".join(listed) in role.outright or (name == "index" and stem in role.outright):
            return Meaning(name, Match.EXACT, None, words)
    topic = next((name for name, role in known.ROLES.items() if words & role.keywords), None)
    if topic is None:
        # Beside a word such as "time" or "SE", a short form still says which series is meant.
        short = words - known.DATES - known.ERRORS - known.BOUNDS - {"obs", "log"}
        if short != words:
            topic = next((n for n in ("index", "catch") if short & known.ROLES[n].outright), None)
    role = known.ROLES.get(topic or "", known.Role(frozenset(), frozenset()))
    rest = words - role.keywords - role.harmless - known.FILLERS - known.UNITS
    about = _about(rest, heading, topic)
    if topic in ("index", "year"):
        rest = frozenset(word for word in rest if not re.fullmatch(r"\d\d?|[a-e]", word))
    if about or not rest:
        return Meaning(topic, Match.PARTIAL if about else Match.EXACT, about, words)
    names = known.KINDS_OF_YEAR if topic == "year" else known.NAMES | {"q"}
    named = Match.NAMED if rest <= names else Match.PARTIAL
    return Meaning(topic, named if words & role.keywords else Match.PARTIAL, None, words)


def _about(words: frozenset[str], heading: str, topic: str | None) -> About | None:
    if topic == "year" and words <= known.KINDS_OF_YEAR:
        return None
    if words & known.ERRORS:
        return "error"
    if words & known.NOT_OBSERVED and not words & (known.BOUNDS - {"max", "maximum"}):
        return "other"
    if words & known.BOUNDS or (topic and _PERCENTILE.search(heading)):
        return "bound"
    if words & known.DATES and topic != "year":
        return "date"
    only_discards = words & known.DISCARDS and not words & known.JOINING
    is_a_part = topic == "catch" and ("%" in heading or only_discards)
    return "other" if words & known.OTHER_QUANTITIES or is_a_part else None


def _words_of(heading: str) -> list[str]:
    """A catch for each unit of effort is an index, whether the name or the unit says so."""
    text = _UNIT.sub(lambda found: " " if is_unit(found[1]) else f" {found[1]} ", heading)
    name = _IN_YEAR.sub("", plain_name(_PER_YEAR.sub(" ", text)))
    per_effort = r"(per( unit)?( of)?( effort)?|rates?)\b"
    if _PER_EFFORT.search(heading):
        name = plain_name(_PER_EFFORT.sub(" ", _PER_YEAR.sub(" ", text)))
        per_effort = r"((per|of|unit|effort|rates?)\b ?)*"
    name = re.sub(rf"\b(catch|landings)\b ?{per_effort}", "cpue ", name)
    for phrase, meant in _PHRASES.items():
        name = re.sub(phrase, meant, name)
    return re.findall(r"[^\W\d]+|\d+", name)
