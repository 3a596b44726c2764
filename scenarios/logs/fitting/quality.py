"""How well a fitted part of a scenario matches the log."""

from dataclasses import dataclass

from scenarios.logs.fitting import tuning


@dataclass(frozen=True)
class Quality:
    """A Kolmogorov-Smirnov comparison of the log with what was fitted to it."""

    observations: int
    distance: float
    """The largest gap between the two cumulative distributions."""
    p_value: float
    """Too high rather than too low, since the parameters come from the same observations."""

    @property
    def verdict(self) -> str:
        if self.observations < tuning.FEWEST_TO_JUDGE:
            return "too few calls"
        # In a long log the test also rejects gaps that are too small to matter.
        if self.distance <= tuning.GOOD_DISTANCE or (
            self.p_value >= tuning.PASSING_P_VALUE and self.distance <= tuning.FAIR_DISTANCE
        ):
            return "good"
        return (
            "fair"
            if self.distance <= tuning.FAIR_DISTANCE or self.p_value >= tuning.PASSING_P_VALUE
            else "poor"
        )

    def __str__(self) -> str:
        return f"{self.verdict} (Kolmogorov-Smirnov distance {self.distance:.3f}, p = {self.p_value:.2f})"


def rounded(value: float) -> float:
    """To the three or four digits that an estimate can bear."""
    return float(f"{value:.{4 if value >= 1 else 3}g}")
