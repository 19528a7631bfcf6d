"""Banking and borrowing: a fleet moves quota between years to steady its catch."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fishsim.kernel.arrays import Array, Values


@dataclass
class QuotaAccount:
    last_catch: Array
    balance: Array
    """Quota saved from earlier years; negative if it is owed."""
    allowance: Array
    most_saved: Array

    @classmethod
    def opened(cls, last_catch: Array) -> QuotaAccount:
        return cls(last_catch, *np.zeros((3, len(last_catch))))

    def adjustment(self, tac: Values, banking: Values, borrowing: Values) -> Array:
        """What to add to this year's TAC: the fleet aims halfway back to last year's catch."""
        tac = np.where(np.isfinite(tac), tac, 0)
        self.allowance, self.most_saved = tac + self.balance, banking * tac
        aim = (self.allowance + self.last_catch) / 2
        aim = np.clip(aim, self.allowance - self.most_saved, self.allowance + borrowing * tac)
        # A closure is a closure, whatever was saved.
        return np.where(tac > 0, np.maximum(aim, 0), 0) - tac

    def settle(self, catch: Array) -> None:
        """Savings beyond the limit lapse. Debts stand until they are paid."""
        owed = np.minimum(self.balance, 0)
        left = np.minimum(self.allowance - catch, self.most_saved)
        self.balance, self.last_catch = np.where(self.allowance == self.balance, owed, left), catch
