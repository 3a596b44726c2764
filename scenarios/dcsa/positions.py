"""A metre mark and cranes in a timestamp's `remark`, since the standard has no field for either."""

import re

_METRE = re.compile(r"From metre (-?[0-9]{1,5}(?:\.[0-9]+)?)\.")
_CRANES = re.compile(r"Cranes: ([0-9]{1,3})\.")


def position_remark(from_m: float | None, cranes: int | None) -> str:
    metre = "" if from_m is None else f"From metre {f'{from_m:.6f}'.rstrip('0').rstrip('.')}."
    return f"{metre} Cranes: {cranes}.".strip() if cranes else metre


def position_in(remark: str) -> tuple[float | None, int | None]:
    metre, cranes = _METRE.search(remark), _CRANES.search(remark)
    return float(metre[1]) if metre else None, int(cranes[1]) if cranes else None
