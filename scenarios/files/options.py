"""What a user can say about the way that any table is written."""

from typing import Literal, NamedTuple

DateOrder = Literal["day-first", "month-first", "year-first"]
DecimalMark = Literal["point", "comma"]


class ReadingOptions(NamedTuple):
    """What is left out is worked out from the file, or asked for if it cannot be."""

    sheet: str | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    timezone: str | None = None
    wall_clock: bool = False
    """Whether times stay as the port's clocks show them, also across a clock change."""
