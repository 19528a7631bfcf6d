"""What a column's heading says that it holds."""

from __future__ import annotations

import re
import unicodedata

_UNIT = re.compile(r"\s*[(\[]([^)\]]*)[)\]]")
_PER = r"(?:/|\bper\b)\s*"
_PER_YEAR = re.compile(rf"{_PER}(?:year|yr|y|annum|a|season|quarter|month)\b", re.I)
_PER_EFFORT = re.compile(
    rf"{_PER}(?:\d[\d,]*\s*)?"
    r"(?:effort|unit|h|hr|hour|day|night|trip|tow|haul|set|hook|trap|pot|boat|vessel)s?\b",
    re.I,
)
# Each role has headings that are it outright, and words that make a longer heading it.
_ROLES = {
    "year": (
        "year years yr yy ano annee jahr ar date time 年 年度 西暦 漁期年 год 年份 연도",
        "year yr",
    ),
    "season": ("season quarter qtr month q 四半期 月", "quarter"),
    "age": ("age ages edad alter 年齢", "age"),
    "mean_length": ("ml length lbar meanlength meanlen 平均体長", "length len"),
    "index": (
        "i ind obsi 資源量指標値 資源量指数 指標値 指数 abundance indice",
        "index indices cpue lpue survey abundance",
    ),
    "catch": (
        "c obsc 漁獲量 漁獲 水揚量 水揚げ量 captura capturas captures "
        "fang fangst улов 渔获量 어획량",
        "catch catches landings landing landed yield removals harvest",
    ),
    "weights": ("w wt waa 体重", "weight weights mass"),
    "maturity": ("mat 成熟率", "maturity mature"),
    "selectivity": ("s sel 選択率", "selectivity selection"),
    "natural_mortality": ("m 自然死亡係数", "natural"),
}
# With one of these words, a heading only describes a series, as "catch cv" does.
_ABOUT_ANOTHER = {
    *("cv", "se", "sd", "std", "error", "variance", "var", "lower", "upper"),
    *("ci", "log", "ln", "lcl", "ucl", "limit", "quota", "tac"),
    *("note", "notes", "source", "cumulative", "price", "value", "predicted"),
    *("fitted", "class", "effort", "units", "unit", "flag", "type"),
    *("rate", "recruit", "recruits", "recruitment"),
}


def plain_name(heading: str) -> str:
    """Without unit, case, accents or punctuation."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _UNIT.sub(" ", heading)).casefold()
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not "\u0300" <= c <= "\u036f")
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text)))


def unit_of(heading: str) -> str:
    return found[1].strip() if (found := _UNIT.search(heading)) else ""


def role_of(heading: str) -> str | None:
    """A catch for each unit of effort is an index, whether the name or the unit says so."""
    name = plain_name(_PER_YEAR.sub(" ", heading))
    per_effort = r"(per( unit)?( of)?( effort)?|rates?)\b"
    if _PER_EFFORT.search(heading):
        per_effort = rf"({per_effort}|effort\b)?"
    name = re.sub(rf"\b(catch|landings)\b ?{per_effort}", "cpue ", name)
    name = re.sub(r"\b(index|cpue) +values?\b", r"\1", name)
    words = set(re.findall(r"[^\W\d]+", name))
    if words & _ABOUT_ANOTHER:
        return None
    for role, (outright, _) in _ROLES.items():
        if name.replace(" ", "") in outright.split():
            return role
    # "Catch by year" is a catch, and "weight at age" a weight, so the labels are tried last.
    for role in (*list(_ROLES)[3:], "season", "age", "year"):
        if words & set(_ROLES[role][1].split()) and (role != "year" or len(words) <= 2):
            return role
    return None
