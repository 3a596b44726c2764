"""When ships are told to come. A steady plan's starts are often late, and a ship that obeyed would be too."""

from collections.abc import Sequence

from terminal.model.view import Slot
from terminal.policies.rolling import parameters
from terminal.policies.rolling.planning.horizon import Horizon
from terminal.policies.rolling.publishing.forecast import Forecast


def advised_arrivals(
    horizon: Horizon, earliest: Sequence[Slot], forecast: Forecast, approach_min: int
) -> dict[int, int]:
    """By ship id: its ETA, plus the wait that both the swarm and the futures expect, less a margin.

    A ship with nothing to spare is called for now. Told its ETA, it would slow down whenever it gained time.
    """
    now, advice = horizon.view.now_min, {}
    for ship, slot, wait in zip(horizon.ships, earliest, forecast.sure_wait.tolist(), strict=True):
        eta = ship.arrival_min - approach_min
        margin = parameters.ADVICE_MARGIN_MIN + parameters.ADVICE_MARGIN_SHARE * (eta - now)
        if eta > now:
            spare = round(min(wait, slot.start_min - ship.arrival_min) - margin)
            advice[ship.id] = eta + spare if spare > 0 else now
    return advice
