"""How a ship's stay follows from its moves and cranes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scenarios.files.cells import Floats
from scenarios.files.remarks import counted
from scenarios.logs.quay import tuning
from terminal.model.quays import Quay


@dataclass(frozen=True)
class MovesFit:
    """A stay takes `fixed_hours + hours_per_move * moves / cranes ** crane_exponent`."""

    fixed_hours: float
    hours_per_move: float
    crane_exponent: float | None
    """None if the log has no cranes, which then do not count."""
    r_squared: float
    calls: int

    def __str__(self) -> str:
        work = f"{self.hours_per_move:.3g} h a move"
        if self.crane_exponent is not None:
            work = f"moves / ({1 / self.hours_per_move:.1f} an hour x cranes^{self.crane_exponent:g})"
        fit = f"R² {self.r_squared:.2f}, {counted(self.calls, 'call')}"
        return f"A stay takes {self.fixed_hours:.1f} h + {work} ({fit})."


def fit_moves(calls: pd.DataFrame) -> MovesFit | None:
    """By least squares, with no negative fixed time. None unless enough calls stay longer with more moves."""
    calls = calls[calls["moves"] > 0]
    worked = calls[calls["cranes"] > 0]
    exponents: tuple[float | None, ...] = (None,)
    if len(worked) >= max(tuning.FEWEST_WITH_MOVES, len(calls) / 2):
        calls = worked
        exponents = (Quay("", 0).crane_exponent,)
        if calls["cranes"].nunique() > 1:
            exponents = tuning.CRANE_EXPONENTS_TRIED
    hours, moves, cranes = (calls[name].to_numpy() for name in ("handling_hours", "moves", "cranes"))
    if len(calls) < tuning.FEWEST_WITH_MOVES or not np.ptp(hours) or not np.ptp(moves):
        return None
    fits = [_line(moves if power is None else moves / cranes**power, hours, power) for power in exponents]
    best = max(fits, key=lambda fit: fit.r_squared)
    return best if best.hours_per_move > 0 and best.r_squared > 0 else None


def _line(work: Floats, hours: Floats, exponent: float | None) -> MovesFit:
    fixed, rate = np.linalg.lstsq(np.column_stack([np.ones(len(work)), work]), hours, rcond=None)[0]
    if fixed < 0:
        fixed, rate = 0.0, work @ hours / (work @ work)
    unexplained = ((hours - fixed - rate * work) ** 2).mean() / hours.var()
    return MovesFit(float(fixed), float(rate), exponent, float(1 - unexplained), len(hours))
