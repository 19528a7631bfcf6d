"""One stock's findings: its risk, what is paid for yield, and any overfishing."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from fishsim.engine.formatting import chance, joined, number
from fishsim.evaluation.safety import (
    ACCEPTED_RISK,
    ENDS_OVERFISHED,
    ENDS_OVERFISHING,
    OPENS_BELOW,
    QUADRANTS,
    Safety,
    among,
    starts_below,
)
from fishsim.evaluation.statistics import Statistic, limit_title
from fishsim.evaluation.summary import Comparison
from fishsim.kernel.arrays import Array
from fishsim.running.base_result import BaseResult

Form = Callable[[float], str]
_MOST_LISTED, _MOST_NAMED = 5, 25
_MOSTLY = 0.5
"""A rule is named for overfishing beyond this share. One that aims at MSY errs half the time."""
_MEANINGS = {
    "risk1": "the share of years in which {stock} is below {limit}",
    "risk2": "the chance that {stock} is ever below {limit}",
    "risk3": "the chance, in the worst year, that {stock} is below {limit}",
}
_ENDING = "the chance that {stock} ends below {limit}"
_NO_RISK = (
    "This run cannot show risk, as it kept no statistic of it. "
    "Add risk2 to performance.statistics before you choose a rule by its catch."
)


class _Options:
    """What a manager chooses between: the rules, with any keys of the Manager that are varied.

    Other labels are conditions, which nobody chooses, so an option is judged over all of them.
    With only one option, the conditions are set against each other.
    """

    def __init__(self, part: Comparison) -> None:
        result, self.summary = part.result, part.summary
        cases = [
            replace(case, labels={k: v for k, v in case.labels.items() if _is_chosen(k)})
            for case in result._cases
        ]
        titles = BaseResult(result._settings, cases, result._pieces)._titles()
        self._cases = result._titles()
        self._of_cases = titles if len(set(titles)) > 1 else self._cases
        self.names = list(dict.fromkeys(self._of_cases))
        self.conditions = len(titles) // len(self.names)

    def worst(self, *statistics: Statistic) -> Array:
        """The greatest, over the conditions, of the statistics' sum."""
        return self._over_conditions(statistics, "max")

    def mean(self, statistic: Statistic) -> Array:
        return self._over_conditions([statistic], "mean")

    def _over_conditions(self, statistics: Sequence[Statistic], how: str) -> Array:
        values = self.summary[[one.name for one in statistics]].sum(axis=1, skipna=False)
        return values.groupby(np.array(self._of_cases), sort=False).agg(how).to_numpy(float)

    def widest_gap(self, risk: Statistic) -> Iterator[str]:
        """Where the conditions, such as a later assessment, do most to one option's risk."""
        risks = dict(enumerate(self.summary[risk.name].tolist()))
        by_option: dict[str, list[int]] = {}
        for case in sorted(filter(lambda c: np.isfinite(risks[c]), risks), key=risks.__getitem__):
            by_option.setdefault(self._of_cases[case], []).append(case)
        ends = [(cases[0], cases[-1]) for cases in by_option.values()]
        for low, high in sorted(ends, key=lambda pair: risks[pair[0]] - risks[pair[1]])[:1]:
            if chance(risks[low]) != chance(risks[high]):
                yield (
                    f"Under the same management, risk differs by as much as {chance(risks[low])} "
                    f"({self._cases[low]}) against {chance(risks[high])} ({self._cases[high]})."
                )

    def under(self, *options: int) -> str:
        names = [self.names[option] for option in options]
        together = " and under ".join(names) if ", " in "".join(names) else joined(names)
        return f" under {together}" * (len(self.names) > 1)

    def most(self, shares: Array, unit: str) -> str:
        worst = int(np.nanargmax(shares))
        rank = ", the most of any" * (len(shares) > 1)
        return f"{chance(shares[worst])}{unit}{self.under(worst)}{rank}"

    def each(self, values: Array, shown: Array, unit: str = "", form: Form = chance) -> str:
        """The values that are `shown`, greatest first, each with the options that have it."""
        order = [int(option) for option in np.argsort(-values, kind="stable") if shown[option]]
        alike: dict[str, list[int]] = {}
        for option in order[:_MOST_NAMED]:
            alike.setdefault(form(values[option]), []).append(option)
        parts = [
            text + unit * (not place) + self.under(*options)
            for place, (text, options) in enumerate(alike.items())
        ]
        left = len(order) - _MOST_NAMED
        return "; ".join([*parts, *[f"no more under {left} others"] * (left > 0)])


def _is_chosen(label: str) -> bool:
    return label == "rule" or label.startswith("manager")


def stock_findings(safety: Safety, part: Comparison) -> list[str]:
    options, risk, harvest = _Options(part), safety.risk(part), safety.harvest(part)
    sentences = [_risk(part, options, risk) if risk else _NO_RISK]
    if options.conditions > 1:
        sentences[0] += (
            f" Each rule's risk and overfishing are the worst of its {options.conditions} cases, "
            "and its yield is their mean."
        )
        sentences += options.widest_gap(risk) if risk else ()
    if risk and harvest:
        sentences += _tradeoff(part.title(harvest), options, options.mean(harvest), risk)
    sentences += filter(None, [" ".join(_against_msy(part, options))])
    told = [risk, harvest] if risk else []
    others = [one for one in safety.listed if one in part.statistics and one not in told]
    judged = [one for one in others if one.measure.better and not one.fleet]
    for one in judged[:2] or others[:1] * (not risk):
        if not np.isnan(values := part.summary[one.name].to_numpy()).all():
            sentences.append(f"{part.title(one)}: {span(values, part.result._titles())}.")
    return sentences


def span(values: Array, titles: list[str]) -> str:
    high, low = int(np.nanargmax(values)), int(np.nanargmin(values))
    if number(values[high]) == number(values[low]):
        where = " in every case that has it" if np.isnan(values).any() else " in every case"
        return number(values[high]) + where * (len(titles) > 1)
    return f"from {number(values[low])} ({titles[low]}) to {number(values[high])} ({titles[high]})"


def _risk(part: Comparison, options: _Options, risk: Statistic) -> str:
    performance, values = part.performance, options.worst(risk)
    meaning = next((text for name, text in _MEANINGS.items() if among([risk], name)), _ENDING)
    meaning = meaning.format(
        stock="biomass" if performance.basis == "biomass" else "SSB",
        limit=limit_title(part.result.units, performance),
    )
    if window := risk.window or performance.window:
        meaning += f", counting {window[0]} to {window[1]}"
    known = np.isfinite(values)
    if not known.any():
        return "Risk is unknown, since every replicate was dropped."
    if known.all() and len(set(map(chance, values))) == 1:
        found = chance(values[0]) + " in every case" * (len(values) > 1)
    elif len(values) <= _MOST_LISTED:
        found = options.each(values, known)
    else:
        high, low = int(np.nanargmax(values)), int(np.nanargmin(values))
        found = (
            f"from {chance(values[low])}{options.under(low)} to {chance(values[high])}"
            f"{options.under(high)}, and above {chance(ACCEPTED_RISK)} for "
            f"{np.sum(values > ACCEPTED_RISK)} of {len(values)}"
        )
    sentence = f"Risk, {meaning}, is {found}."
    if not known.all():
        sentence += f" No replicate is left{options.under(*np.flatnonzero(~known))}."
    if (below := starts_below(part)) > ACCEPTED_RISK:
        varies = "up to " * (part.summary[OPENS_BELOW.name].nunique() > 1)
        sentence += f" The stock starts below that in {varies}{chance(below)} of replicates."
    return sentence


def _tradeoff(title: str, options: _Options, yields: Array, risk: Statistic) -> Iterator[str]:
    """The highest yield with its risk, and then the best of what is safer."""
    risks = options.worst(risk)
    if not (known := np.isfinite(yields + risks)).any():
        return
    if len(set(map(number, yields[known]))) == 1:
        yield f"{title}: {span(yields, options.names)}."
        return
    top = int(np.argmax(np.where(known, yields, -np.inf)))
    sentence = (
        f"{title} is highest{options.under(top)}: {number(yields[top])}, "
        f"{'but ' * int(risks[top] > ACCEPTED_RISK)}at a risk of {chance(risks[top])}."
    )
    least = risks[known].min()
    bound = ACCEPTED_RISK if least <= ACCEPTED_RISK < risks[top] else least
    safer = int(np.argmax(np.where(known & (risks <= bound), yields, -np.inf)))
    if chance(risks[safer]) != chance(risks[top]):
        lead = "At the least risk" if bound == least else f"Within a risk of {chance(bound)}"
        sentence += (
            f" {lead}, the most is {number(yields[safer])}{options.under(safer)}: "
            f"{chance(1 - yields[safer] / yields[top])} less, at a risk of {chance(risks[safer])}."
        )
    elif risks[top] > ACCEPTED_RISK:
        sentence += " None is safer."
    yield sentence


def _against_msy(part: Comparison, options: _Options) -> Iterator[str]:
    if not all(one in part.statistics for one in (*QUADRANTS, ENDS_OVERFISHED, ENDS_OVERFISHING)):
        yield from _by_listed_ratios(part, options)
        return
    _, orange, yellow, red = QUADRANTS
    hard, low = options.worst(orange, red), options.worst(yellow, red)
    ends_hard, ends_low = options.worst(ENDS_OVERFISHING), options.worst(ENDS_OVERFISHED)
    if not (hard + low + ends_low > 0).any():
        if np.isfinite(hard).any():
            yield "In no year is F above F at MSY, or SSB below SSB at MSY."
        return
    if (hard > _MOSTLY).any():
        found = options.each(hard, hard > _MOSTLY, " of years")
        yield f"There is overfishing, with F above F at MSY, in {found}."
    elif (hard > 0).any():
        yield f"F is above F at MSY in {options.most(hard, ' of years')}."
    if (late := (ends_hard > _MOSTLY) & (hard <= _MOSTLY)).any():
        found = options.each(ends_hard, late, " of replicates")
        yield f"By the last year there is overfishing in {found}."
    if (ends_low > _MOSTLY).any():
        found = options.each(ends_low, ends_low > _MOSTLY, " of replicates")
        yield f"The stock ends overfished, below its SSB at MSY, in {found}."
    elif (low > 0).any():
        yield f"SSB is below SSB at MSY in {options.most(low, ' of years')}."


def _by_listed_ratios(part: Comparison, options: _Options) -> Iterator[str]:
    """All that a run which kept only statistics can tell."""
    listed = among(part.statistics, "f_fmsy", "final_f_fmsy")
    if not listed:
        yield "Overfishing is not judged. For that, list f_fmsy or keep the time series."
    for one in listed[:1]:
        if (high := (ratios := options.worst(one)) > 1 + 1e-6).any():
            found = options.each(ratios, high, form=number)
            yield f"There is overfishing: {part.title(one)} is {found}."
