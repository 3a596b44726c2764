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
    briefing = moment.situation.briefing
    recent = (call for call in snapshot.state.calls if call.is_recent(moment.now))
    return {
        "version": snapshot.version,
        "now": moment.now.isoformat(),
        "clock_stopped": board.fixed_now is not None,
        "stored": board.store.path is not None,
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
        "details": {call.call: call.model_dump(mode="json", exclude={"dcsa"}) for call in recent},
        "closures": [closure.model_dump(mode="json") for closure in snapshot.state.closures],
        "tide": _tide(moment),
        "draft": snapshot.draft and snapshot.draft.as_json(),
        "undo": snapshot.undo,
        "redo": snapshot.redo,
        "unpublished": _is_unpublished(snapshot),
        "history": snapshot.history,
        "notes": snapshot.notes,
    }


def low_waters(moment: Moment, call: str) -> list[tuple[str, str]]:
    """The spans between whose ends the tide does not let a ship berth."""
    from terminal.policies.paper.windows import passage_windows

    situation = moment.situation
    if (number := situation.ids.get(call)) is None or number in situation.alongside:
        return []
    briefing, draft_m = situation.briefing, situation.ships[number].draft_m
    since_min, until_min = situation.now_min - briefing.approach_min, _tide_until_min(moment)
    windows = passage_windows(briefing, draft_m, since_min, until_min)[:-1] + briefing.approach_min
    closings = [situation.now_min - 1, *windows[:, 1].tolist()]
    return [
        (situation.time(closes).isoformat(), situation.time(opens).isoformat())
        for closes, opens in zip(closings, windows[:, 0].tolist(), strict=False)
        if opens > closes + 1
    ]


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
    since_min, until_min = situation.minute(now - timedelta(_TIDE_DAYS_BEFORE)), _tide_until_min(moment)
    minutes = np.arange(since_min, until_min, _TIDE_STEP_MIN)
    heights = np.interp(minutes, *channel.tide.between(since_min, until_min), left=np.nan, right=np.nan)
    return [
        (situation.time(minute).isoformat(), round(height, 2))
        for minute, height in zip(minutes.tolist(), heights.tolist(), strict=True)
        if not math.isnan(height)
    ]


def _tide_until_min(moment: Moment) -> int:
    last = max([moment.now, *(call.end or call.arrival for call in moment.plan.calls)])
    until = min(last + timedelta(_TIDE_DAYS_AFTER), moment.now + timedelta(_MOST_TIDE_DAYS))
    return moment.situation.minute(until)


def _is_unpublished(snapshot: Snapshot) -> bool:
    if snapshot.published is None:
        return bool(snapshot.state.calls)
    working, published = (
        ({call.call: call for call in state.calls if call.is_open}, state.closures)
        for state in (snapshot.state, snapshot.published.state)
    )
    return working != published
