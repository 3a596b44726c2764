"""Whether a case's ships have a place to lie, and the water to reach it."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from scenarios.definition.scenario import Scenario
from scenarios.files.remarks import Remarks, counted, listed
from scenarios.traffic.line_up import LineUp
from terminal.model.calls import fit_matrix
from terminal.model.tides import Channel


def for_quays(log: LineUp, scenario: Scenario, remarks: Remarks) -> LineUp:
    """A log's ships as a scenario with quays takes them: with a length, and bound only to its terminals."""
    named = {"", *(place.terminal for place in scenario.places())}
    if others := sorted(set(log.terminal) - named):
        remarks.notes.append(
            f"Ships of terminals that the scenario does not name may lie anywhere: {listed(others)}."
        )
        log = replace(log, terminal=np.where(np.isin(log.terminal, others), "", log.terminal).astype(object))
    known = pd.Series(log.length_m).where(log.length_m > 0)
    if known.isna().all():
        remarks.warnings.append("The log gives no lengths, so no ship can lie at a quay.")
    elif missing := int(known.isna().sum()):
        filled = known
        for names in (log.vessel, log.ship_class):
            filled = filled.fillna(known.groupby(names).transform("median").where(names != ""))
        log = replace(log, length_m=np.array(filled.fillna(known.median()), np.float64))
        remarks.warnings.append(
            f"The log has no length for {counted(missing, 'call')}. Each is given the median length of its "
            f"vessel's other calls, or else of its class, or else of the log ({known.median():g} m)."
        )
    return log


def misfits(log: LineUp, scenario: Scenario) -> NDArray[np.int64]:
    """The calls that fit no berth and no quay."""
    fits = np.array(fit_matrix(scenario.quay(), log.length_m, log.draft_m, log.terminal).any(1))
    fewest = {ships.name: ships.crane_range[0] for ships in scenario.ship_classes}
    for quay in scenario.continuous_quays():
        for call in np.flatnonzero(~fits).tolist():
            cranes = fewest.get(log.ship_class[call], 0)
            fits[call] = bool(quay.crane_choices(False, cranes, cranes)) and quay.holds(
                log.length_m.item(call), log.draft_m.item(call), log.terminal[call]
            )
    return np.flatnonzero(~fits)


def lack_of_water(channel: Channel, draft_m: float, approach_min: int) -> str:
    """Why a ship can never pass the channel, or nothing if it can."""
    if not channel.restricts(draft_m) or any(channel.passages(draft_m, approach_min, 0)):
        return ""
    needed = channel.needed_m(draft_m)
    needs = f"a draft of {draft_m:g} m needs {needed:.2f} m of water"
    if channel.tide is None:
        return f"{needs}, and the channel has {channel.depth_m:g} m and no [tide]"
    heights = channel.tide.height_m if channel.tide.repeats else channel.tide.between(0, np.inf)[1]
    highest = channel.depth_m + float(heights.max())
    if highest < needed:
        return f"{needs}, and the channel has {highest:.2f} m at the highest tide"
    return f"{needs}, which the channel never has for the {approach_min / 60:g} h of the approach"
