"""The continuous quays of a port."""

from typing import NamedTuple


class Quay(NamedTuple):
    """A straight quay along which ships lie anywhere. Lengths count to the centimetre.

    A ship with moves takes `fixed_hours + moves / (crane_moves_per_hour * cranes ** crane_exponent)` at a
    quay with cranes. Any other takes its nominal time. Either is divided by `speed`.

    Attributes:
        clearance_m: Between neighbours. None is needed at the ends.
        depths: Each stretch's upper end and its depth in metres, from metre 0. Empty if deep enough for all.
        cranes: Those of the ships alongside add up to at most this. None if they are not counted.
    """

    name: str
    length_m: float
    clearance_m: float = 0.0
    depths: tuple[tuple[float, float], ...] = ()
    cranes: int | None = None
    crane_moves_per_hour: float = 30.0
    crane_exponent: float = 0.9
    fixed_hours: float = 0.0
    speed: float = 1.0
    terminal: str = ""

    def deep_stretches_cm(self, draft_m: float | None) -> list[tuple[int, int]]:
        """The unbroken stretches that are deep enough for a draft, from the lowest metre up."""
        length_cm = centimetres(self.length_m)
        if draft_m is None or not self.depths:
            return [(0, length_cm)]
        deep: list[tuple[int, int]] = []
        begin = 0
        for to_m, depth_m in self.depths:
            end = min(centimetres(to_m), length_cm)
            if not draft_m > depth_m:
                deep.append((deep.pop()[0] if deep and deep[-1][1] == begin else begin, end))
            begin = end
        return deep

    def holds(self, length_m: float | None, draft_m: float | None, terminal: str = "") -> bool:
        """Whether a ship fits the empty quay. One of unknown length does not, one of unknown draft does."""
        if length_m is None or not length_m > 0 or terminal not in ("", self.terminal):
            return False
        length_cm = centimetres(length_m)
        return any(end - begin >= length_cm for begin, end in self.deep_stretches_cm(draft_m))

    def crane_choices(self, has_moves: bool, fewest: int, most: int) -> range:
        """The numbers of cranes that a ship may get here. More than its fewest help only if it has moves."""
        if self.cranes is None:
            return range(1)
        fewest = max(fewest, has_moves)
        return range(fewest, min(self.cranes, max(fewest, most) if has_moves else fewest) + 1)

    def handling_min(self, nominal_min: float, moves: float, cranes: int) -> float:
        """How long a ship takes here, before rounding. `moves` is NaN for a ship without."""
        if cranes and moves >= 0:
            hours = self.fixed_hours + moves / (self.crane_moves_per_hour * cranes**self.crane_exponent)
            nominal_min = 60 * hours
        return nominal_min / self.speed


def centimetres(metres: float) -> int:
    """A length as all rules count it."""
    return round(100 * metres)
