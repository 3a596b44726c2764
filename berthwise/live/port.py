"""The port of a plan: a scenario's places and rules, without its traffic."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime, timedelta, tzinfo
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from scenarios.definition.scenario import DEFAULT_START
from scenarios.definition.source import Source
from scenarios.files.times.zones import offsets_at
from scenarios.tides.channel import channel_of
from scenarios.tides.clock import zone_of
from scenarios.traffic.case import Case
from terminal.errors import InputError
from terminal.model.tides import Tide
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
        now = now.replace(second=0, microsecond=0)
        origin = now.replace(hour=0, minute=0) - timedelta(days=_DAYS_BEFORE)
        briefed = self._briefed
        if briefed is None or briefed[0] != origin:
            scenario, folder = self.scenario, Path() if "tide.file" in self.changes else self.source.folder
            channel, remarks = channel_of(scenario.port, scenario.tide, folder, now, 0)
            if channel and channel.tide and channel.tide.repeats:
                since = (origin - (scenario.start or DEFAULT_START)) // timedelta(minutes=1)
                tide = channel.tide._replace(time_min=channel.tide.time_min - since)
                channel = replace(channel, tide=tide)
                remarks = ["The tide is synthetic, not this port's: give a tide table as tide.file.", ""]
            elif channel and channel.tide:
                tide = _on_wall_clock(channel.tide, now, self._clock() or UTC)
                since = (now - origin) // timedelta(minutes=1)
                channel = replace(channel, tide=tide._replace(time_min=tide.time_min + since))
            briefing = Case(scenario, channel=channel).briefing._replace(seed=scenario.seed)
            briefed = self._briefed = origin, briefing, remarks[:-1]
        return briefed

    def changes_clock(self, since: datetime, until: datetime) -> bool:
        """Whether the port's clock is put forward or back between two of its times."""
        clock = self._clock()
        return clock is not None and clock.utcoffset(since) != clock.utcoffset(until)

    def _clock(self) -> tzinfo | None:
        """The port's zone, or else its tide table's."""
        named = self.scenario.tide and self.scenario.tide.timezone
        return self.zone or (zone_of("tide.timezone", named) if named else None)


def _on_wall_clock(tide: Tide, now: datetime, clock: tzinfo) -> Tide:
    """A table counts the minutes that pass from `now`, but a plan those that its clock shows."""
    utc = now.replace(tzinfo=clock).timestamp() + 60 * np.append(0, tide.time_min)
    offsets_min = offsets_at(utc, clock) / 60
    time_min = tide.time_min + offsets_min[1:] - offsets_min[0]
    first_shown = time_min > np.append(-np.inf, np.maximum.accumulate(time_min)[:-1])
    return tide._replace(time_min=time_min[first_shown], height_m=tide.height_m[first_shown])


def given_time(given: str | datetime, zone: ZoneInfo | None) -> datetime:
    """The minute that `--now` names. One with an offset is put on the zone's clock, if there is a zone."""
    time = _parsed(given)
    time = time.astimezone(zone) if time.tzinfo and zone else time
    return time.replace(tzinfo=None, second=0, microsecond=0)


def zone_of_time(given: str | datetime) -> str | None:
    """The name of a zone that has the clock of `--now`, if that tells one."""
    time = _parsed(given)
    if isinstance(time.tzinfo, ZoneInfo):
        return time.tzinfo.key
    hours = offset / timedelta(hours=1) if (offset := time.utcoffset()) is not None else None
    if hours is None or hours not in range(-12, 15):
        return None
    return f"Etc/GMT{-hours:+.0f}" if hours else "UTC"


def _parsed(given: str | datetime) -> datetime:
    try:
        time = (
            given
            if isinstance(given, datetime)
            else datetime.fromisoformat(str(given).strip().replace("/", "-"))
        )
        if not 1950 <= time.year <= 2100:
            raise ValueError
    except ValueError:
        raise InputError(f"--now {given}: write it as 2025-10-27T08:00") from None
    return time
