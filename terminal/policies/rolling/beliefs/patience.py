"""The patience: the wait beyond which each further hour of a ship's wait costs more than the last."""

from terminal.model.view import Ship
from terminal.policies.rolling import parameters


class Patience:
    """A patience that follows the longest recent wait under first come, first served.

    `ships_alongside` is how many ships the port serves at once, which sets how fast a wait is forgotten.
    """

    def __init__(
        self,
        ships_alongside: float,
        fcfs_waits: float = parameters.PATIENCE_FCFS_WAITS,
        least_stays: float = parameters.LEAST_PATIENCE_STAYS,
        half_life_ships: float = parameters.WAIT_HALF_LIFE_SHIPS,
    ) -> None:
        self._fcfs_waits, self._least_stays = fcfs_waits, least_stays
        self._fading: float = 0.5 ** (1 / (half_life_ships * ships_alongside))
        self._longest_wait_min = 0.0
        self.steepness_share = parameters.STEEPNESS_SHARE

    def observe(self, ship: Ship, wait_min: float) -> None:
        """Take in how long the next ship would have waited under first come, first served."""
        self._longest_wait_min = max(self._longest_wait_min * self._fading, wait_min)

    def minutes(self, stay_min: float) -> float:
        """The wait that a ship may be asked to bear for the good of the others, given the mean stay."""
        return max(self._least_stays * stay_min, self._fcfs_waits * self._longest_wait_min)
