"""The clock of a tide table's times, from what the file and the scenario say of it."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from scenarios.files.cells import Floats, Integers, unaccented
from scenarios.files.remarks import Remarks, quoted
from scenarios.files.times.words import ZONE_HOURS, ZONES
from scenarios.files.times.written import DAY
from scenarios.files.times.zones import local_offsets, offsets_at, zone_named
from terminal.errors import InputError

_OFFSET = r"([-+]) ?(\d\d?)(?:[:h]?([0-5]\d))?(?![\d.])"
_ABOUT_TIME = re.compile(r"time|zone|zeit|heure|fuseau|hora|huso|tijd|\btz\b|utc|gmt")
_SUMMER = r"lst.ldt|daylight|summer ?time|\bdst\b|sommerzeit|zomertijd|heure d.ete|verano"
_LOCAL = r"local|\blt\b|ortszeit|lokal|legale|gesetzlich|oficial"
_STANDARD = rf"\blst\b|standard time|winter ?time|normalzeit|\b(not?|without|ohne)\b.{{0,30}}({_SUMMER})"
# Between them, these change their clocks on every day on which a large port does.
_CHANGING = ("America/New_York", "Europe/Berlin", "Australia/Sydney", "Pacific/Auckland", "America/Santiago")
_ADVICE = (
    'such as "UTC", "UTC+1" for one clock all year, or "Europe/Berlin" for times that follow summer time'
)


@dataclass(frozen=True)
class Stated:
    """What a text says of a clock. `words` is blank if it says nothing."""

    words: str = ""
    zone: tzinfo | None = None
    offsets: frozenset[float] = frozenset()
    summer_time: bool | None = None
    """Whether the clock is put forward in summer, if the text tells."""


def clocks_in(text: str) -> Stated:
    """What a header, or a line about the times, says of their clock."""
    # A zone after a time of day belongs to that time, and advice to add an hour is about another clock.
    rest = re.sub(r"(?i)(?<![-+\d])(?<![-+] )\d\d:\d\d(:\d\d)? ?(z|[a-z]{3,4})\b|\badd\b.*", "", text)
    lower = unaccented(rest).replace("_", " ").replace("−", "-")
    for name in re.findall(r"[A-Z][a-z]+(?:/[A-Z][\w-]+)+", rest):
        with suppress(InputError):
            return Stated(text, zone_named(name))
    numeric = rf"(?:utc|gmt|\but|zone\W*?(?=[-+]\d\d:)) ?{_OFFSET}"
    offsets = {_seconds(*found) for found in re.findall(numeric, lower)}
    words = re.findall(r"[a-z]+", re.sub(numeric, "", lower))
    everyday = ("west", "wet", "est", "eat", "ist", "wat", "z")
    names = {word for word in words if word in ZONES and (word not in everyday or word.upper() in rest)}
    names |= {"utc"} if "ut" in words or "tu" in words else set()
    if not offsets:
        offsets = {3600.0 * ZONE_HOURS[name] for name in names if name in ZONE_HOURS}
    standard = re.search(_STANDARD, lower) and "ldt" not in words
    paired = len(names) == 2 and len(offsets | {0.5 for name in names if name not in ZONE_HOURS}) == 2
    if not standard and ((re.search(_SUMMER, lower) and not names) or "ldt" in words or paired):
        return Stated(text, summer_time=True)
    if len(offsets) == 1 and abs(min(offsets)) <= 14 * 3600:
        return Stated(text, timezone(timedelta(seconds=min(offsets))), frozenset(offsets))
    if standard:
        return Stated(text, summer_time=False)
    return Stated(text) if names or re.search(_LOCAL, lower) else Stated()


def stated_clock(headers: list[str], text: list[str]) -> Stated:
    """What the headers of the times say, or else the text around the table. A named zone counts most."""
    for lines in (headers, [line for line in text if _ABOUT_TIME.search(unaccented(line))]):
        found = [stated for line in lines if (stated := clocks_in(line)).words]
        zoned = [stated for stated in found if stated.zone]
        if len({stated.zone for stated in zoned}) > 1:
            return Stated()
        changing = [stated for stated in found if stated.summer_time]
        if found:
            named = [stated for stated in zoned if not stated.offsets]
            return (named or changing or zoned or sorted(found, key=lambda one: one.summer_time is None))[0]
    return Stated()


def zone_of(key: str, name: str) -> tzinfo:
    """The zone that a scenario's key names."""
    word = name.strip().lower()
    if offset := re.fullmatch(rf"(?:utc|gmt)? ?{_OFFSET}", word):
        if abs(seconds := _seconds(*offset.groups())) <= 14 * 3600:
            return timezone(timedelta(seconds=seconds))
    elif word in ZONE_HOURS:
        return timezone(timedelta(hours=ZONE_HOURS[word]))
    try:
        return zone_named(name)
    except InputError:
        raise InputError(f"{key} {quoted(name)} is not a known zone. Give one {_ADVICE}.") from None


def _seconds(sign: str, hours: str, minutes: str | None) -> float:
    return float(f"{sign}1") * (3600 * int(hours) + 60 * int(minutes or 0))


@dataclass(frozen=True)
class WallTimes:
    """A table's times as written, in seconds since 1970, in the order of the file."""

    seconds: Floats
    offsets: Floats
    """Seconds ahead of UTC where the cell says so, and otherwise NaN."""
    lines: Integers
    stated: Stated


def seconds_into_run(
    wall: WallTimes,
    heights: Floats,
    given: str | None,
    port: str | None,
    run: tuple[float, float],
    remarks: Remarks,
) -> tuple[Floats, str]:
    """The time that has passed since the start of the run at each reading, and the name of the table's clock.

    `given` and `port` are `tide.timezone` and `port.timezone`. `run` is its span on the port's clock.
    """
    key = zone_of("tide.timezone", given) if given else None
    port_zone = zone_of("port.timezone", port) if port else None
    offsets, bare = wall.offsets.copy(), np.isnan(wall.offsets)
    zone = None
    if bare.any():
        zone = _zone_of_table(wall.stated, key, port_zone, run, remarks)
        offsets[bare] = _offsets(wall.seconds[bare], heights[bare], wall.lines[bare], zone or UTC, remarks)
    utc = wall.seconds - offsets
    checked = ~bare | (wall.stated.zone is not None)
    if key and (wrong := np.flatnonzero(checked & (offsets_at(utc, key) != offsets))).size:
        raise InputError(
            f"tide.timezone is {quoted(given or '')}, but the file gives line {wall.lines[wrong[0]]} in "
            f"{_name(offsets[wrong[0]])}. Leave out tide.timezone. If the port keeps another clock than the "
            "table, give that as port.timezone."
        )
    at_start = offsets[np.argmin(np.abs(wall.seconds - run[0]))]
    name = str(zone or "local time") if bare.any() else _name(at_start)
    if clock := port_zone or zone:
        at_start = local_offsets(np.array(run[:1]), clock, Remarks())[0]
    if name == "UTC" and not port_zone:
        remarks.warnings.append(
            "The table is in UTC, so the scenario's times are taken as UTC too. If they are not, give "
            "port.timezone."
        )
    return utc - (run[0] - at_start), name


def _name(offset: float) -> str:
    return str(timezone(timedelta(seconds=offset)))


def _zone_of_table(
    stated: Stated, key: tzinfo | None, port: tzinfo | None, run: tuple[float, float], remarks: Remarks
) -> tzinfo | None:
    """None stands for the port's own clock, where that is known to stay as it is throughout the run."""
    if stated.zone:
        return stated.zone
    if not stated.words:
        if key is None:
            raise InputError(f"the file does not say which clock it keeps. Give tide.timezone, {_ADVICE}.")
        return key
    said = f"the file keeps local time ({quoted(stated.words)})"
    if key == UTC:
        raise InputError(f"tide.timezone is UTC, but {said}. Give the name of the port's zone.")
    zone = key or port
    if stated.summer_time is False:
        start = pd.Timestamp(run[0], unit="s").to_pydatetime()
        return zone and timezone((zone.utcoffset(start) or timedelta()) - (zone.dst(start) or timedelta()))
    days = np.arange(run[0] - DAY, run[1] + 2 * DAY, DAY)[:400]
    rules = _CHANGING[:1] if "ldt" in stated.words.lower() else _CHANGING
    if not isinstance(zone, ZoneInfo) and any(np.ptp(offsets_at(days, ZoneInfo(name))) for name in rules):
        if zone is None:
            raise InputError(f"{said}, and clocks may change during the run. Give tide.timezone, {_ADVICE}.")
        if stated.summer_time:
            remarks.warnings.append(f"The times are read as {zone} all year, though {said}.")
    return zone


def _offsets(wall: Floats, heights: Floats, lines: Integers, zone: tzinfo, remarks: Remarks) -> Floats:
    """An hour that the table has twice, as the clocks go back, is read in the order of the file."""
    doubts = Remarks()
    offsets = local_offsets(wall, zone, doubts)
    if not doubts.warnings:
        return offsets
    skipped = offsets_at(wall - offsets, zone) != offsets
    if skipped.any():
        raise InputError(
            f"line {lines[np.argmax(skipped)]} has a time that {zone} skips when its clocks go forward. "
            f'If the table keeps one clock all year, give tide.timezone as "{_name(offsets.min())}".'
        )
    after = offsets_at(wall + DAY, zone)
    twice = np.flatnonzero((after != offsets) & (offsets_at(wall - after, zone) == after))
    twice = twice[:: -1 if np.median(np.diff(wall)) < 0 else 1]
    readings = pd.DataFrame({"wall": wall[twice], "height": heights[twice]}, twice)
    which = readings.groupby("wall")["height"].transform(lambda same: pd.factorize(same)[0])
    second = twice[which.to_numpy() > 0]
    offsets[second] = after[second]
    if not second.size:
        remarks.warnings += doubts.warnings
    return offsets
