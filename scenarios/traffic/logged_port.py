"""A call log that was read, and what it adds to a scenario that lists no berths or quays of its own."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from scenarios.definition.call_log import LogOptions
from scenarios.logs.calls.reading import read_log
from scenarios.logs.quay.delays import Delays, estimate_delays
from scenarios.logs.quay.inference import infer_quay


class Completed(NamedTuple):
    """A scenario's tables with what the log decides, the calls to replay, and what was assumed."""

    tables: dict[str, Any]
    calls: pd.DataFrame
    assumptions: list[str]


class LoggedPort:
    """A log's calls and, if asked for, the places and delays that they show."""

    def __init__(self, path: Path, options: LogOptions, infer: bool) -> None:
        log = read_log(path, options)
        self.calls, self.warnings = log.calls, list(log.warnings)
        self._assumptions = list(log.notes)
        self._places: dict[str, Any] = {}
        self._delays = Delays({}, [], log.calls, {})
        if infer:
            quay = infer_quay(log)
            self.calls = quay.calls
            self._assumptions += quay.assumptions
            self.warnings += quay.warnings
            self._places = {"berths": list(quay.berths), "quays": list(quay.quays)}
            self._delays = estimate_delays(quay.calls, quay.berths, quay.quays)

    def completing(
        self, tables: Mapping[str, Any], changes: Mapping[str, Any], start: datetime, days: float
    ) -> Completed:
        """Fill in what neither the tables nor the changes give. The changes themselves are not applied."""
        filled = {**tables, "start": start, "days": days}
        filled |= {key: places for key, places in self._places.items() if places}
        given = tables.get("port") or {}
        port = {
            key: hours
            for key, hours in self._delays.port.items()
            if key not in given and not {"port", f"port.{key}"} & changes.keys()
        }
        used = [f"port.{key}" for key in port]
        if port:
            filled["port"] = {**port, **given}
        closures = self._delays.disruptions(pd.Timestamp(start), days)
        if closures and "disruptions" not in {**tables, **changes}:
            filled["disruptions"] = closures
            used.append("disruptions")
        reasons = [self._delays.reasons[key] for key in used]
        if used:
            examples = " ".join(f"--set {key}={'[]' if key == 'disruptions' else 'HOURS'}" for key in used)
            reasons.append(f"To overrule: {examples}")
        calls = self._delays.calls if "disruptions" in used else self.calls
        return Completed(filled, calls, [*self._assumptions, *reasons])
