"""The port of a plan: a scenario's places and rules, without its traffic."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from scenarios.definition.scenario import DEFAULT_START
from scenarios.definition.source import Source
from scenarios.tides.channel import channel_of
from scenarios.traffic.case import Case
from terminal.errors import InputError
from terminal.model.view import Briefing

_DAYS_BEFORE = 1
"""Minutes count from a midnight so long before now, so that a passage that has begun has its tide."""


class Port:
    """A scenario that is checked once, and its briefing at any time."""

    def __init__(self, source: Source, changes: Mapping[str, Any] | None = None) -> None:
        self.source, self.changes = source, dict(changes or {})
        self.scenario = source.scenario(self.changes, needs_traffic=False)
        self.places = self.scenario.places()
        if not self.places:
            raise InputError(
                f"{source.label}: a plan needs a scenario that lists [[berths]] or [[quays]]. "
                "'berthwise fit' makes one from a call log."
            )
        self.name, self.timezone = self.scenario.name, self.scenario.port.timezone
        try:
            self.zone = ZoneInfo(self.timezone) if self.timezone else None
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise InputError(f"{source.label}: port.timezone: unknown time zone '{self.timezone}'") from None
        self._briefed: tuple[datetime, Briefing, list[str]] | None = None

    def now(self) -> datetime:
        """The present minute on the port's clock, which is this machine's unless the scenario names one."""
        return datetime.now(self.zone).replace(tzinfo=None, second=0, microsecond=0)

    def briefing(self, now: datetime) -> tuple[datetime, Briefing, list[str]]:
        """The time from which minutes count, the standing facts in those minutes, and warnings."""
        origin = now.replace(hour=0, minute=0, second=0, microsecond=0) - timedelta(days=_DAYS_BEFORE)
        briefed = self._briefed
        if briefed is None or briefed[0] != origin:
            scenario, folder = self.scenario, Path() if "tide.file" in self.changes else self.source.folder
            channel, remarks = channel_of(scenario.port, scenario.tide, folder, origin, _DAYS_BEFORE + 1)
            if channel and channel.tide and channel.tide.repeats:
                since = (origin - (scenario.start or DEFAULT_START)) // timedelta(minutes=1)
                tide = channel.tide._replace(time_min=channel.tide.time_min - since)
                channel = replace(channel, tide=tide)
                remarks = ["The tide is synthetic, not this port's: give a tide table as tide.file.", ""]
            briefing = Case(scenario, channel=channel).briefing._replace(seed=scenario.seed)
            briefed = self._briefed = origin, briefing, remarks[:-1]
        return briefed


def given_time(given: str | datetime, zone: ZoneInfo | None) -> datetime:
    """The minute that `--now` names. One with an offset is put on the zone's clock, if there is a zone."""
    try:
        time = datetime.fromisoformat(str(given).strip().replace("/", "-"))
        if not 1950 <= time.year <= 2100:
            raise ValueError
    except ValueError:
        raise InputError(f"--now {given}: write it as 2025-10-27T08:00") from None
    time = time.astimezone(zone) if time.tzinfo and zone else time
    return time.replace(tzinfo=None, second=0, microsecond=0)
