"""How long the board takes over DCSA events, in one request and in many, and how long a file of them takes.

python -m benchmarks.events
"""

import json
import random
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from uuid import UUID

from benchmarks.board import seconds, serving
from berthwise.board.store import Store
from berthwise.live.port import Port
from scenarios.definition.call_log import LogOptions
from scenarios.library.lookup import open_source
from scenarios.line_ups.reading import read_line_ups
from scenarios.logs.calls.reading import read_log

_NOW = datetime(2026, 3, 2, 8, tzinfo=UTC)
_QUAY = 'format = 1\nport = { timezone = "UTC" }\nquays = [{ name = "Main", length_m = 2400, cranes = 24 }]\n'
_EVENTS_A_CALL = 10
_CALLS_DUE = 300
"""The others have sailed."""


def events_of_call(number: int, eta: datetime, draws: random.Random) -> list[dict[str, Any]]:
    """Estimates that are revised, and actual times if the ship has sailed."""

    def uuid() -> str:
        return str(UUID(int=draws.getrandbits(128), version=4))

    call = {
        "portCall": {"portCallID": uuid(), "UNLocationCode": "NLRTM"},
        "terminalCall": {"terminalCallID": uuid(), "terminalCallReference": f"C{number}"},
        "vessel": {
            "vesselName": f"Ship {number % 500}",
            "lengthOverall": draws.randint(140, 400),
            "draft": 12,
        },
    }
    services, events = {"ARRI": uuid(), "DEPA": uuid()}, []
    for turn in range(_EVENTS_A_CALL):
        moment, last = ("ARRI", "DEPA")[turn % 2], turn >= _EVENTS_A_CALL - 2
        time = eta + timedelta(hours=18 * (turn % 2) + draws.randint(0, 2))
        service = {
            "portCallServiceID": services[moment],
            "portCallServiceTypeCode": "BERTH",
            "portCallServiceEventTypeCode": moment,
            "serviceLocation": {"locationName": "Main"},
        }
        classifier = "ACT" if last and eta < _NOW else "EST"
        events.append(
            {
                "eventID": uuid(),
                "eventUpdatedDateTime": (min(eta, _NOW) - timedelta(hours=_EVENTS_A_CALL - turn)).isoformat(),
                **call,
                "portCallService": service,
                "timestamp": {"classifierCode": classifier, "serviceDateTime": time.isoformat()},
            }
        )
    return events


def shuffled_events(count: int) -> list[dict[str, Any]]:
    draws, calls, events = random.Random(1), count // _EVENTS_A_CALL, []
    for number in range(calls):
        turn = number - calls + _CALLS_DUE
        events += events_of_call(number, _NOW + timedelta(hours=3 * turn - 24 * (turn < 0)), draws)
    draws.shuffle(events)
    return events


def posting_s(folder: Path, events: list[dict[str, Any]], size: int) -> float:
    """Until the last request is acknowledged by a board whose store is a file."""
    bodies = [json.dumps({"events": events[first : first + size]}) for first in range(0, len(events), size)]
    store = folder / f"{len(events)}-{size}.board"
    with serving(folder, "quay.toml", "--store", store.name, "--policy", "fcfs") as client:
        client.get("/api/version").raise_for_status()
        taken = seconds(lambda: [client.post("/events", content=one).raise_for_status() for one in bodies])
    with closing(Store(store)) as kept:
        if len(kept.state().calls) != len(events) // _EVENTS_A_CALL:
            raise RuntimeError("every call must be in the store")
    return taken


def measure(folder: Path, count: int) -> None:
    (folder / "quay.toml").write_text(_QUAY)
    events, path = shuffled_events(count), folder / "events.json"
    megabytes = path.write_text(json.dumps({"events": events})) / 1e6
    print(f"{count:,} events on {count // _EVENTS_A_CALL:,} calls, {megabytes:.0f} MB")
    for size in (count, 100, 10):
        print(f"  POST, {size:,} a request: {posting_s(folder, events, size):.1f} s", flush=True)
    scenario, now = Port(open_source(folder / "quay.toml")).scenario, _NOW.replace(tzinfo=None)
    reading_s = seconds(lambda: read_line_ups([path], LogOptions(), scenario, now))
    print(f"  a file, as a line-up: {reading_s:.1f} s")
    print(f"  a file, as a call log: {seconds(lambda: read_log(path, LogOptions())):.1f} s", flush=True)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        for total in (10_000, 100_000):
            measure(Path(temporary), total)
