"""The moves in a forecast. A total counts only where its parts are not given."""

from scenarios.dcsa.values import Node

MOST_MOVES = 1_000_000


def moves_by_carrier(event: Node) -> dict[str, float]:
    """Under a blank code stand the moves of all carriers that have no forecast of their own."""
    moves: dict[str, float] = {}
    for forecast in event.each("movesForecasts"):
        counts = (
            _by_size(forecast["restowUnits"]),
            _by_type(forecast["loadUnits"]),
            _by_type(forecast["dischargeUnits"]),
        )
        if (total := _sum(*counts)) is not None:
            carrier = forecast.code("carrierCode")
            if carrier in moves:
                forecast.warn("carrierCode", "a carrier has two forecasts in one event: the larger counts")
            moves[carrier] = max(total, moves.get(carrier, 0))
    if sum(moves.values()) > MOST_MOVES:
        raise event.error("movesForecasts", f"add up to more than {MOST_MOVES:,} moves")
    return moves


def _sum(*counts: float | None) -> float | None:
    given = [count for count in counts if count is not None]
    return sum(given) if given else None


def _by_size(units: Node) -> float | None:
    parts, total = (
        _sum(*(units.number(f"size{feet}Units") for feet in (20, 40, 45))),
        units.number("totalUnits"),
    )
    return parts if total is None else parts or total


def _by_type(units: Node) -> float | None:
    total, laden, empty, reefers, out_of_gauge = (
        _by_size(units[f"{kind}Units"]) for kind in ("total", "laden", "empty", "pluggedReefer", "outOfGauge")
    )
    parts = _sum(laden, empty, reefers, out_of_gauge)
    # Reefers and out-of-gauge boxes alone single out some of the total: they do not break it down.
    return parts if total is None or laden or empty else max(total, parts or 0)
