"""The analysis in words that a student can follow."""

from __future__ import annotations

import math

from fishsim.feedback.base_feedback import LONGEST_LAG, LONGEST_LOCK, BaseFeedback


def headline(analysis: BaseFeedback) -> str:
    growth, period = analysis.growth_per_year, analysis.period_years
    if growth is None:
        return f"No verdict. {analysis.problem}"
    if growth < 0.01:
        return "Stable. A small disturbance is gone once the fish that it touched have died."
    span = abs(math.log(2) / math.log(growth))
    change = f"{'shrinks' if growth < 1 else 'grows'} by {100 * abs(growth - 1):.2g}% a year"
    pace = f"{'halves' if growth < 1 else 'doubles'} in {_years(span)}"
    swing = f"It swings with a period of {period:.1f} years." if period else "It does not swing."
    word = "Stable" if growth < 1 else "Unstable"
    return f"{word}. A small disturbance {change}, so it {pace}. {swing}"


def findings(analysis: BaseFeedback) -> list[str]:
    """The headline, then why, then how much more the loop can bear."""
    sentences = [headline(analysis)]
    if analysis.stable is not None:
        sentences += [_why(analysis), *_delays(analysis), _gain(analysis)]
    return [sentence for sentence in (*sentences, *analysis.notes) if sentence]


def _why(analysis: BaseFeedback) -> str:
    closed, *opened = analysis._opened_rows
    if not closed["stable"]:
        cures = [row["opened"] for row in opened if row["stable"]]
        if not opened:
            return (
                "Every loop is open, so nothing corrects it. A fixed catch can do this at a high F."
            )
        if not cures:
            return "No one loop is to blame: with any single loop opened, it is still not stable."
        return f"Opening the {' or the '.join(cures)} loop would make it stable."
    sentences = []
    for row in opened:
        name, shift = row["opened"], row["growth_per_year"] - closed["growth_per_year"]
        if not row["stable"]:
            sentences.append(f"It needs the {name} loop: with that open, it is not stable.")
        elif abs(shift) > 1e-3:
            effect = "damps disturbances" if shift > 0 else "prolongs disturbances"
            pace = "more slowly" if shift > 0 else "faster"
            sentences.append(f"The {name} loop {effect}: with it open, they fade {pace}.")
    return " ".join(sentences)


def _delays(analysis: BaseFeedback) -> list[str]:
    if analysis._loop is None:
        if any(note.startswith("There are no margins") for note in analysis.notes):
            return []
        return ["The regulation does not respond to the stock here, so delay plays no part."]
    cast = analysis.scenario.cast
    lags, locks = {}, {}
    for name, manager in cast.managers.items():
        data_lag = cast.assessors[cast.assessor_of[name]].data_lag
        lags[cast.label(name)], locks[cast.label(name)] = (
            data_lag + manager.known_lag,
            manager.lock_years,
        )
    for_all = ", for all Managers at once," * (len(lags) > 1)
    return [
        _limit(f"total lag{for_all}", analysis.max_stable_lag, LONGEST_LAG, lags, "a lag of 0"),
        _limit(f"lock{for_all}", analysis.max_stable_lock, LONGEST_LOCK, locks, "an annual TAC"),
    ]


def _limit(
    what: str, longest: int | None, searched: int, by_manager: dict[str, float], least: str
) -> str:
    spans = {name: _years(span) for name, span in by_manager.items()}
    now = " and ".join(f"{span} for {name}" for name, span in spans.items())
    now = now if len(set(spans.values())) > 1 else next(iter(spans.values()))
    if longest is None:
        return f"No {what} is short enough: with all else as it is, even {least} is not stable."
    if longest == searched:
        return f"Every {what} up to {searched} years is stable; it is now {now}."
    return f"The longest stable {what} is {_years(longest)}; it is now {now}."


def _gain(analysis: BaseFeedback) -> str:
    if analysis._loop is None:
        return ""
    if analysis.stable_gains is None:
        return "No stronger or weaker response of the TAC would make it stable."
    low, high = analysis.stable_gains
    if not analysis.stable:
        amount = f"below {high:.3g}" if high < 1 else f"above {low:.3g}"
        return f"It would be stable if the TAC's response were {amount} times what it is."
    upper = f"{high:.3g} times as strongly" if high < math.inf else "a thousand times as strongly"
    sentence = f"The TAC could respond {upper} before stability is lost (the gain margin)."
    return sentence + f" Below {low:.3g} times, it would be too weak." * (low > 0)


def _years(span: float) -> str:
    shown = f"{span:,.0f}" if span >= 10 else f"{span:.2g}"
    return "1 year" if shown == "1" else f"{shown} years"
