"""Each replicate's score on each statistic: worked out from a run, or kept in place of it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fishsim.errors import InputError
from fishsim.evaluation.outcome import NotRecorded, Outcome
from fishsim.evaluation.statistics import Statistic, statistics_of
from fishsim.experiment_keys import Performance
from fishsim.kernel.arrays import Array
from fishsim.records import Table
from fishsim.result import Piece


@dataclass
class Scores:
    """One case's scores, by the statistic's `score_name`."""

    replicates: Array
    by_name: dict[str, Array]
    dropped: int = 0


def score_tables(piece: Piece, performance: Performance) -> dict[str, Table]:
    """The tables that stand in for a piece when only statistics are kept."""
    scores = _score(piece, statistics_of(performance), performance)
    flat = {name: values[None] for name, values in scores.by_name.items() if values.ndim == 1}
    tables = {"scores": Table(scores.replicates, {}, flat)}
    for name, values in scores.by_name.items():
        if values.ndim == 2:
            steps = {"season": np.arange(len(values))}
            tables[f"scores_{name.replace('@', '_')}"] = Table(
                scores.replicates, steps, {name: values}
            )
    return tables


def gather(
    pieces: Iterable[Piece], statistics: Sequence[Statistic], performance: Performance
) -> Scores:
    """A case's scores over all its pieces. What its model does not record is left out."""
    parts, dropped = [], 0
    for piece in pieces:
        kept = "scores" in piece.tables
        parts.append(_recall(piece) if kept else _score(piece, statistics, performance))
        dropped += len({replicate for replicate, *_, fatal in piece.events if fatal})
    names = [name for name in parts[0].by_name if all(name in part.by_name for part in parts)]
    by_name = {name: np.concatenate([p.by_name[name] for p in parts], axis=-1) for name in names}
    return Scores(np.concatenate([part.replicates for part in parts]), by_name, dropped)


def _score(piece: Piece, statistics: Sequence[Statistic], performance: Performance) -> Scores:
    scores = Scores(piece.table("timeseries").replicates, {})
    for statistic in statistics:
        if statistic.score_name not in scores.by_name:
            try:
                outcome = Outcome(piece, performance, statistic.window)
                scores.by_name[statistic.score_name] = statistic.scores(outcome)
            except NotRecorded as missing:
                # Another rule may record it: one that limits effort has no TAC.
                if performance.statistics and not str(missing).startswith(
                    "this run recorded no 'tac'"
                ):
                    raise InputError(
                        f"'{statistic.name}': {missing}", "performance.statistics"
                    ) from None
    return scores


def _recall(piece: Piece) -> Scores:
    scores = Scores(piece.table("scores").replicates, {})
    for name in piece.tables:
        if name.startswith("scores"):
            columns = piece.table(name).columns
            scores.by_name.update({k: v[0] if name == "scores" else v for k, v in columns.items()})
    return scores
