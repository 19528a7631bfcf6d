"""The known rules, described from their own declarations."""

from __future__ import annotations

import inspect

from fishsim.rules.rule import Rule


def describe_rules() -> list[dict[str, str]]:
    rows = []
    for name, maker in Rule.kinds.items():
        if function := getattr(maker, "function", None):
            parameters, needs = list(inspect.signature(function).parameters)[1:], function.needs
        else:
            example = maker.model_construct()
            parameters = list(maker.model_fields)
            needs = (*example.needs, *(["ssb"] if example.sets_f else []))
        rows.append(
            {
                "Rule": name,
                "What it does": (inspect.getdoc(function or maker) or "").partition("\n")[0],
                "Parameters": ", ".join(parameters),
                "Data": ", ".join(dict.fromkeys(needs)) or "none",
            }
        )
    return rows
