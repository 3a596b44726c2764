"""Time on a chart's axis: dates for a study, and plain numbers for a problem that has none."""

from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from berthwise.display.summary import Summary
from berthwise.report.charts.chart import Spec, axis

_MS_PER_HOUR = 3_600_000
_DAY_MS = 24 * _MS_PER_HOUR


class Clock(NamedTuple):
    """With an `origin`, times are hours from it."""

    origin: datetime | None = None

    @classmethod
    def of(cls, summary: Summary) -> "Clock":
        start = summary["time_zero"] if summary["kind"] == "solve" else summary["scenario"]["start"]
        return cls(None if start is None else datetime.fromisoformat(start).replace(tzinfo=None))

    def at(self, times: ArrayLike) -> list[Any]:
        """Places on the axis. Dates go as text: Plotly would shift numbers by the reader's time zone."""
        if self.origin is None:
            return list(np.asarray(times).tolist())
        minutes = np.rint(60 * np.asarray(times, np.float64)).astype("timedelta64[m]")
        return list(np.datetime_as_string(np.datetime64(self.origin, "m") + minutes).tolist())

    def lengths(self, durations: ArrayLike) -> list[int]:
        """The lengths of bars."""
        scale = 1 if self.origin is None else _MS_PER_HOUR
        return list(
            np.round(scale * np.asarray(durations), -3 if self.origin else 0).astype(np.int64).tolist()
        )

    def day(self, hour: float) -> str:
        """A date in words."""
        date = datetime.fromisoformat(self.at([hour])[0])
        return f"{date.day} {date:%b %Y}"

    def moment(self, variable: str) -> str:
        """A place on the axis, in a hover template."""
        return f"%{{{variable}|%a %-d %b %H:%M}}" if self.origin else f"%{{{variable}:,}}"

    def duration(self, variable: str) -> str:
        return f"%{{{variable}:,.1f}} h" if self.origin else f"%{{{variable}:,}}"

    def axis(self, **more: Any) -> Spec:
        if self.origin is None:
            return axis("Time, in the problem's own unit", type="linear", **more)
        formats = [
            {"dtickrange": [None, _DAY_MS - 1], "value": "%H:%M\n%-d %b %Y"},
            {"dtickrange": [_DAY_MS, 28 * _DAY_MS], "value": "%-d %b\n%Y"},
        ]
        return axis("Date", type="date", tickformatstops=formats, tickangle=0, **more)
