"""What an estimate of a handling time says about the true one, learnt from the estimates seen so far."""

import math
from collections.abc import Hashable

from terminal.policies.rolling import parameters


class HandlingTimes:
    """The running mean and variance of the logarithm of the estimates, for each kind of ship.

    `handling_cv` is the stated error of an estimate. A kind is any label for ships that are alike.
    """

    def __init__(self, handling_cv: float) -> None:
        self._noise = math.log1p(handling_cv**2)
        self._kinds: dict[Hashable, tuple[int, float, float]] = {}

    def __contains__(self, kind: Hashable) -> bool:
        return kind in self._kinds

    def learn(self, kind: Hashable, estimate_min: float) -> tuple[float, float]:
        """Take in an estimate. Return the factor from it to the expected truth, and the log-deviation left.

        This is shrinkage. An estimate far from the mean of its kind is partly error: the more so, the less
        the kind varies beyond the stated error of estimates.
        """
        log_work = math.log(estimate_min)
        count, mean, squares = self._kinds.get(kind, (0, 0.0, 0.0))
        step = log_work - mean
        count, mean = count + 1, mean + step / (count + 1)
        squares += step * (log_work - mean)
        self._kinds[kind] = count, mean, squares
        if not self._noise:
            return 1.0, 0.0
        error_share = (
            self._noise / max(self._noise, squares / count) * (count - 1) / (count + parameters.PRIOR_SHIPS)
        )
        variance = self._noise * (1 - error_share)
        return math.exp(error_share * (mean - log_work) + (self._noise + variance) / 2), math.sqrt(variance)
