"""The quays and the channel of a study's scenario."""

from pathlib import Path

import numpy as np
import pandas as pd

from berthwise.display.summary import Summary
from berthwise.studies.results.result_files import TIDE, read_table, tables_of
from terminal.errors import InputError
from terminal.model.tides import Channel, Tide

_ROUNDING_MIN = 2
"""How far a window may move, since tide.csv holds its heights to the millimetre."""


class SavedPort:
    """`places` names the berths and then the quays. `tide` has no rows if the port has none."""

    def __init__(self, folder: Path, summary: Summary) -> None:
        scenario = summary["scenario"]
        self.quays: dict[str, Summary] = {quay["name"]: quay for quay in scenario.get("quays", ())}
        self.places = list(summary.get("cells", [summary])[0]["berth_occupancy"][summary["baseline"]])
        self.tide = pd.DataFrame(columns=["time_h", "height_m"])
        if TIDE in tables_of(summary):
            self.tide = read_table(folder, TIDE, summary)
            if not self.tide["time_h"].is_monotonic_increasing:
                raise InputError(f"{folder / TIDE}: the file is damaged: its times do not ascend")
        rules = scenario.get("port", {})
        self.approach_min = round(60 * rules.get("approach_hours", 0))
        self.channel = None
        if len(self.tide) and rules.get("channel_depth_m") is not None:
            tide = Tide(60 * self.tide["time_h"].to_numpy(float), self.tide["height_m"].to_numpy(float))
            under_keel = rules.get("under_keel_share") or 0, rules.get("under_keel_m") or 0
            self.channel = Channel(rules["channel_depth_m"], *under_keel, tide)

    def without_water(self, calls: pd.DataFrame) -> pd.DataFrame:
        """The spans in which a ship at anchor could not have set out, with the tide that it needs."""
        spans = []
        if channel := self.channel:
            deep = calls[calls["wait_tide_h"] > 0]
            times = np.rint(60 * deep[["arrival_h", "start_h"]].to_numpy()).astype(int).tolist()
            for ship, draft_m, (since, start) in zip(deep.index, deep["draft_m"], times, strict=True):
                sets_out = start - self.approach_min
                for opens, closes in channel.passages(draft_m, self.approach_min, since):
                    if (until := min(opens, sets_out)) > since:
                        spans.append((ship, since / 60, until / 60))
                    if (since := closes + 1) >= sets_out:
                        break
        return _spans(spans)

    def tide_bound(self, calls: pd.DataFrame) -> pd.DataFrame:
        """For each ship that sailed the minute it had water, the span without in which its handling ended."""
        spans = []
        if channel := self.channel:
            deep = calls[calls["draft_m"].map(channel.restricts).astype(bool)]
            times = np.rint(60 * deep[["start_h", "end_h"]].to_numpy()).astype(int).tolist()
            for ship, draft_m, (since, end) in zip(deep.index, deep["draft_m"], times, strict=True):
                for opens, closes in channel.passages(draft_m, self.approach_min, since):
                    if since < min(opens, end) and abs(opens - end) <= _ROUNDING_MIN:
                        spans.append((ship, since / 60, end / 60))
                    if (since := closes + 1) >= end:
                        break
        return _spans(spans)

    def tide_needed_m(self, drafts_m: "pd.Series[float]") -> list[float]:
        channel = self.channel
        return [round(channel.needed_m(draft) - channel.depth_m, 2) for draft in drafts_m] if channel else []


def _spans(spans: list[tuple[int, float, float]]) -> pd.DataFrame:
    return pd.DataFrame(spans, columns=["ship", "start_h", "end_h"]).set_index("ship")
