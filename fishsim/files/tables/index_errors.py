"""The standard error or CV of each index value, as a standard deviation of its log."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fishsim.engine.cures import cure
from fishsim.files.tables import vocabulary as known
from fishsim.files.tables.columns import Column
from fishsim.kernel.arrays import Array

_LOGS = frozenset({"log", "ln"})
_LARGEST_USUAL_CV = 1.5


def find_errors(columns: Sequence[Column], indices: Sequence[Column]) -> dict[Column, Column]:
    """The column of errors of each index that has one."""
    found: dict[Column, list[Column]] = {}
    for column in columns:
        # One value for a whole series, as in openMSE's sheets, gives no weights.
        if column.meaning.about == "error" and np.isfinite(column.rough).sum() > 1:
            owner = _owner(column, columns, indices)
            if owner in indices and owner is not None:
                found.setdefault(owner, []).append(column)
            elif owner is None and indices and _may_be_of_an_index(column):
                column.warn(
                    f"'{column.heading}' was not used, as it is not clear which index it is of.",
                    cure("Name it", "index_se"),
                )
    # A CV or an error of the log leaves no doubt about its scale.
    return {index: max(own, key=_states_its_scale) for index, own in found.items()}


def as_log_sd(errors: Column, values: Array, index: Array, heading: str) -> Array:
    """`values` and `index` are of the same years. NaN where the index is a gap."""
    seen, usable = np.isfinite(index), np.isfinite(index) & (values > 0)
    if not usable.any():
        errors.warn(
            f"'{errors.heading}' has no value above 0 beside '{heading}', and was not used."
        )
        return np.where(seen, 1.0, np.nan)
    given, words = values[usable], errors.meaning.words
    if words & _LOGS:
        log_sd = given
    elif _states_its_scale(errors):
        percent = "%" in errors.heading or "percent" in words or np.median(given) > 3
        log_sd = _of_cv(given / 100 if percent else given)
    else:
        of_log = _seems_of_the_log(given, index[usable])
        log_sd = given if of_log else _of_cv(given / index[usable])
        errors.warn(
            f"'{errors.heading}' was taken as the standard error of "
            f"{'the log of ' * of_log}'{heading}'{' in its own units' * (not of_log)}.",
            "To leave no doubt, give CVs under 'CV', or errors of the log under 'log SE'.",
        )
    if lacking := int((seen & ~usable).sum()):
        errors.warn(
            f"'{errors.heading}' is blank or not above 0 for {lacking} of the values of "
            f"'{heading}', which were given the median error."
        )
    found = np.where(seen, np.median(log_sd), np.nan)
    found[usable] = log_sd
    return found


def _may_be_of_an_index(errors: Column) -> bool:
    return errors.meaning.topic == "index" or not _subject(errors)


def _of_cv(cv: Array) -> Array:
    return np.sqrt(np.log1p(cv**2))


def _states_its_scale(errors: Column) -> bool:
    return bool(errors.meaning.words & {"cv", "cvs", *_LOGS})


def _seems_of_the_log(errors: Array, index: Array) -> bool:
    """Both are called SE. One in the index's units rises and falls with the index."""
    as_cv = errors / index
    if max(np.median(errors), np.median(as_cv)) > _LARGEST_USUAL_CV:
        return bool(np.median(errors) < np.median(as_cv))
    if np.median(as_cv) < 0.005:
        return True
    spreads = [np.abs(np.log(one / np.median(one))).mean() for one in (errors, as_cv)]
    return bool(spreads[0] < spreads[1])


def _subject(errors: Column) -> frozenset[str]:
    return errors.meaning.words - known.ERRORS - known.FILLERS - _LOGS - {"percent", "std"}


def _owner(errors: Column, columns: Sequence[Column], indices: Sequence[Column]) -> Column | None:
    """The column that its heading names, or else the one that it follows."""
    subject = _subject(errors)
    series = [c for c in columns if c.meaning.about not in ("error", "bound", "date")]
    series += [index for index in indices if index not in series]
    beside = [c for c in series if c.sheet.reading is errors.sheet.reading]
    if subject:
        for among in (beside, series):
            same = [c for c in among if c.meaning.words - known.FILLERS == subject]
            wider = [c for c in among if subject <= c.meaning.words]
            if len(same or wider) == 1:
                return (same or wider)[0]
        if errors.meaning.topic != "index" or not subject <= known.ROLES["index"].keywords:
            return None
        beside = [column for column in beside if column in indices]
    before = [c for c in beside if c.position < errors.position and c.sheet is errors.sheet]
    own = [index for index in indices if index in beside]
    last = before[-1] if before else None
    if last is not None and (last in indices or last.meaning.role):
        # One CV after several indices may be of any, or of all.
        previous = [c for c in columns if c.sheet is last.sheet and c.position == last.position - 1]
        return None if last in indices and set(previous) & set(indices) else last
    return own[0] if len(own) == 1 and last is None else None
