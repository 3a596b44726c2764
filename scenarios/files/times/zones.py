"""Putting all times of a file on one clock, so that their differences are true durations."""

import re
from datetime import timedelta, tzinfo
from datetime import timezone as fixed_zone
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from scenarios.files.cells import Floats, Integers, Texts, each, unaccented
from scenarios.files.remarks import Remarks, counted, quoted
from scenarios.files.times.words import SETTLED_BY, ZONE_HOURS
from scenarios.files.times.written import DAY, WrittenDates
from terminal.errors import InputError


def on_one_clock(
    wall: Floats, written: WrittenDates, lines: Integers, timezone: str | None, remarks: Remarks
) -> Floats:
    """The times on the clock that was in force at the earliest of them, never put forward or back."""
    zone = zone_named(timezone) if timezone else None
    known = ~np.isnan(wall)
    if not known.any():
        return wall
    offsets = written_offsets(written)
    local = known & np.isnan(offsets)
    if zone:
        offsets[local] = local_offsets(wall[local], zone, remarks)
    elif local.any():
        labels = np.where(local, written.zone, "offset")
        differs = known & (labels != labels[np.argmax(local)])
        if not differs.any():
            return wall
        one, other = np.argmax(local), np.argmax(differs)
        raise InputError(
            f"line {lines[one]} has {quoted(written.texts[one])} and line {lines[other]} has "
            f"{quoted(written.texts[other])}, in time zones that cannot be compared. Give the port's zone, "
            "such as --timezone Europe/Madrid or --timezone UTC."
        )
    utc = wall - offsets
    earliest = np.nanargmin(utc)
    clock = offsets_at(utc[[earliest]], zone)[0] if zone else offsets[earliest]
    note = f"Times are given in {fixed_zone(timedelta(seconds=clock))}"
    moved = int((offsets[known] != clock).sum())
    remarks.notes.append(f"{note} throughout, which moves {counted(moved, 'time')}." if moved else f"{note}.")
    result: Floats = utc + clock
    return result


def on_wall_clock(wall: Floats, written: WrittenDates, timezone: str) -> Floats:
    """The times as clocks in the zone show them. Those without a zone of their own are so already."""
    utc, result = wall - written_offsets(written), wall.copy()
    zoned = ~np.isnan(utc)
    result[zoned] = utc[zoned] + offsets_at(utc[zoned], zone_named(timezone))
    return result


def written_offsets(written: WrittenDates) -> Floats:
    """Seconds ahead of UTC where a cell says so, by a number or a name, and otherwise NaN."""
    return np.where(np.isnan(written.offset), _named_offsets(written.zone), written.offset)


def zone_named(name: str) -> ZoneInfo:
    """The zone with a name such as `Europe/Madrid` or `madrid`."""
    wanted = name.lower().replace(" ", "_")
    for known in sorted(available_timezones()):
        # A city will do, but not `GMT+2`: in Etc/GMT+2 the sign is the reverse of what people mean.
        if wanted == known.lower() or (wanted == known.lower().rpartition("/")[2] and "Etc/" not in known):
            return ZoneInfo(known)
    raise InputError(f"--timezone {name} is not a known zone. Give a name such as Europe/Madrid, or UTC.")


def _named_offsets(names: Texts) -> Floats:
    present = set(names)
    hours = ZONE_HOURS | {name: hours for name, (partner, hours) in SETTLED_BY.items() if partner in present}
    return each(names, lambda name: hours.get(name, np.nan) * 3600, float)


def offsets_at(utc: Floats, zone: tzinfo) -> Floats:
    """Seconds by which the zone is ahead of UTC at each moment."""
    # Clocks change on a quarter hour, and a file has far fewer of those than it has times.
    codes, quarters = pd.factorize(utc.astype(np.int64) // 900 * 900)
    moments = pd.DatetimeIndex(quarters.astype("datetime64[s]"))
    shift = moments.tz_localize("UTC").tz_convert(zone).tz_localize(None) - moments
    return shift.total_seconds().to_numpy(dtype=float)[codes]


def local_offsets(wall: Floats, zone: tzinfo, remarks: Remarks) -> Floats:
    """Seconds by which each time on the zone's clock is ahead of UTC."""
    before, after = offsets_at(wall - DAY, zone), offsets_at(wall + DAY, zone)
    fits_before = offsets_at(wall - before, zone) == before
    fits_after = offsets_at(wall - after, zone) == after
    if unclear := int(((before != after) & (fits_before == fits_after)).sum()):
        remarks.warnings.append(
            f"A clock change skips or repeats the hour of {counted(unclear, 'time')}. "
            "Such a time is read on the clock from before the change."
        )
    return np.where(fits_after & ~fits_before, after, before)


def in_utc(header: str) -> bool:
    """Whether a header says that its times are in UTC."""
    return re.search(r"(utc|gmt)(?!\s*[-+]\s*\d)\W*$", unaccented(header)) is not None
