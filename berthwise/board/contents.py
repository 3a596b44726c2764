"""All that the page shows, as plain values."""

import math
from datetime import timedelta
from typing import Any

import numpy as np

from berthwise.board.actions import policies
from berthwise.board.board import Board, Moment, Snapshot
from terminal.model.berths import Berth
from terminal.model.quays import Quay

_TIDE_STEP_MIN = 20
_TIDE_DAYS_BEFORE, _TIDE_DAYS_AFTER, _MOST_TIDE_DAYS = 3, 7, 120
"""The tide is shown from before now until after the last ship."""


def contents(board: Board) -> dict[str, Any]:
    snapshot = board.snapshot
    moment = board.moment(snapshot.state)
    briefing, state = moment.situation.briefing, snapshot.state.model_dump(mode="json")
    return {
        "version": snapshot.version,
        "now": moment.now.isoformat(),
        "port": {
            "name": board.port.name,
            "timezone": board.port.timezone,
            "approach_hours": briefing.approach_min / 60,
            "changeover_hours": briefing.changeover_min / 60,
            "policies": policies(board),
            "policy": board.policy,
            "places": [_place(place) for place in briefing.places],
        },
        "plan": moment.plan.as_json(),
        "details": {call["call"]: call for call in state["calls"]},
        "closures": state["closures"],
        "tide": _tide(moment),
        "draft": snapshot.draft and snapshot.draft.as_json(),
        "undo": snapshot.undo,
        "redo": snapshot.redo,
        "unpublished": _is_unpublished(snapshot),
        "history": snapshot.history,
        "notes": snapshot.notes,
    }


def _place(place: Berth | Quay) -> dict[str, Any]:
    length_m = place.length_m if math.isfinite(place.length_m) else None
    own = {"name": place.name, "length_m": length_m}
    if isinstance(place, Quay):
        return own | {
            "kind": "quay",
            "clearance_m": place.clearance_m,
            "cranes": place.cranes,
            "depths": place.depths,
        }
    depths = [[length_m, place.depth_m]] if math.isfinite(place.depth_m) else []
    return own | {"kind": "berth", "clearance_m": 0, "cranes": None, "depths": depths}


def _tide(moment: Moment) -> list[tuple[str, float]]:
    situation, now = moment.situation, moment.now.replace(minute=0)
    channel = situation.briefing.channel
    if channel is None or channel.tide is None:
        return []
    last = max([now, *(call.end or call.arrival for call in moment.plan.calls)])
    until = min(last + timedelta(_TIDE_DAYS_AFTER), now + timedelta(_MOST_TIDE_DAYS))
    since_min, until_min = situation.minute(now - timedelta(_TIDE_DAYS_BEFORE)), situation.minute(until)
    minutes = np.arange(since_min, until_min, _TIDE_STEP_MIN)
    heights = np.interp(minutes, *channel.tide.between(since_min, until_min), left=np.nan, right=np.nan)
    return [
        (situation.time(minute).isoformat(), round(height, 2))
        for minute, height in zip(minutes.tolist(), heights.tolist(), strict=True)
        if not math.isnan(height)
    ]


def _is_unpublished(snapshot: Snapshot) -> bool:
    if snapshot.published is None:
        return bool(snapshot.state.calls)
    working, published = (
        ({call.call: call for call in state.calls if call.is_open}, state.closures)
        for state in (snapshot.state, snapshot.published.state)
    )
    return working != published
