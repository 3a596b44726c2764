"""The channel of a scenario, with its tide."""

from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from scenarios.definition.port import PortTable, TideTable
from scenarios.tides.synthetic import synthetic_tide
from terminal.errors import InputError
from terminal.model.tides import Channel, Tide


def channel_of(
    port: PortTable, tide: TideTable | None, folder: Path, origin: datetime, days: float
) -> tuple[Channel | None, list[str]]:
    """The channel, with the tide's times in minutes from `origin`, and what the user should be told."""
    if port.channel_depth_m is None:
        if tide is not None:
            raise InputError("[tide] needs port.channel_depth_m, the channel's depth below chart datum.")
        return None, []
    water, notes = None, []
    if tide is not None and tide.file:
        table = pd.read_csv(folder / tide.file)
        times = ((pd.to_datetime(table.iloc[:, 0]) - origin).dt.total_seconds() / 60).to_numpy()
        heights, steps = table.iloc[:, 1].to_numpy(), np.arange(24) / 24
        time_min = (times[:-1, None] + np.diff(times)[:, None] * steps).ravel()
        height_m = (heights[:-1, None] + np.diff(heights)[:, None] * (1 - np.cos(np.pi * steps)) / 2).ravel()
        water = Tide(time_min, height_m, source=tide.file)
        notes.append(f"{tide.file} has only high and low waters, so tidal windows are approximate.")
    elif tide is not None:
        water = synthetic_tide(tide.mean_level_m or 0, tide.spring_range_m or 0, tide.neap_range_m or 0)
    return Channel(port.channel_depth_m, port.under_keel_share or 0, port.under_keel_m or 0, water), notes
