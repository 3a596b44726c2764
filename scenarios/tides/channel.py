"""The channel of a scenario, with its tide."""

from datetime import datetime
from pathlib import Path

from scenarios.definition.port import PortTable, TideTable
from scenarios.tides.reading import read_tide
from scenarios.tides.synthetic import synthetic_tide
from terminal.errors import InputError
from terminal.model.tides import Channel


def channel_of(
    port: PortTable, tide: TideTable | None, folder: Path, origin: datetime, days: float
) -> tuple[Channel | None, list[str]]:
    """The channel, with the tide's times in minutes from `origin`, and what the user should be told.

    Of those remarks, the last says how the tide table was read, and the others are warnings.
    """
    if port.channel_depth_m is None:
        if tide is not None:
            raise InputError("[tide] needs port.channel_depth_m, the channel's depth below chart datum.")
        return None, []
    water = None
    notes: list[str] = []
    if tide is not None and tide.file:
        water, notes = read_tide(folder / tide.file, tide, port.timezone, origin, days)
    elif tide is not None:
        water = synthetic_tide(tide.mean_level_m or 0, tide.spring_range_m or 0, tide.neap_range_m or 0)
    return Channel(port.channel_depth_m, port.under_keel_share or 0, port.under_keel_m or 0, water), notes
