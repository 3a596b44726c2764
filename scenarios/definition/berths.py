"""The `berths` of a scenario file."""

import math

from pydantic import Field

from scenarios.definition.validation import Name, Positive, StrictTable
from terminal.model.berths import Berth


class BerthTable(StrictTable):
    name: Name
    length_m: Positive | None = None
    depth_m: Positive | None = None
    speed: float = Field(1.0, ge=0.01, le=100)
    terminal: Name | None = None

    def berth(self) -> Berth:
        length_m, depth_m = self.length_m or math.inf, self.depth_m or math.inf
        return Berth(self.name, self.speed, length_m, depth_m, self.terminal or "")
