"""Banking and borrowing: a fleet moves quota between years to steady its catch."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fishsim.agents.messages import Regulation
from fishsim.kernel.arrays import Array, Values


@dataclass
class QuotaAccount:
    """Quota is earned step by step, so a TAC that changes in mid-year counts for its own part."""

    last_catch: Array
    balance: Array
    """Quota saved from earlier years; negative if it is owed."""
    earned: Values = 0.0
    most_saved: Values = 0.0
    planned: Values = 0.0
    spent: Values = 0.0
    """These four are totals for the year so far, over the steps that had a TAC."""
    is_open: Array | bool = False
    """An account opens with the first year whose regulation lets quota move."""

    def open_year(self, regulation: Regulation) -> Values:
        """The balance, which is NaN until there is an account."""
        self.is_open = self.is_open | (regulation.banking + regulation.borrowing > 0)
        if self.is_open is True:
            return self.balance
        self.balance = self.balance * self.is_open
        return np.where(self.is_open, self.balance, np.nan)

    def quota(self, tac: Values, regulation: Regulation, steps_left: int, seasons: int) -> Array:
        """This step's quota. The fleet aims halfway back to last year's catch."""
        limited = np.isfinite(tac)
        banking, borrowing = regulation.banking * self.is_open, regulation.borrowing * self.is_open
        step = np.where(limited, tac, 0) / seasons
        year = self.earned + step * steps_left
        allowance = year + self.balance
        least = allowance - (self.most_saved + banking * step * steps_left)
        aim = (allowance + self.last_catch) / 2
        aim = np.clip(aim, least, allowance + borrowing * year)
        # A closure is a closure, whatever was saved.
        quota = np.where(step > 0, np.maximum(aim - self.planned, 0) / steps_left, 0)
        self.earned, self.planned = self.earned + step, self.planned + quota
        self.most_saved = self.most_saved + banking * step
        return np.where(limited, quota, np.inf)

    def spend(self, catch: Array, quota: Values) -> None:
        self.spent = self.spent + np.where(np.isfinite(quota), catch, 0)

    def settle(self, years_catch: Array) -> None:
        """Savings beyond the limit lapse. Debts stand until they are paid."""
        self.balance = np.minimum(self.balance + self.earned - self.spent, self.most_saved)
        self.last_catch = years_catch
        self.earned = self.most_saved = self.planned = self.spent = 0.0
