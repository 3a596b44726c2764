"""What each row of a line-up says about its call, in the scenario's names."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from scenarios.definition.call_log import LogOptions
from scenarios.files.cells import Flags, Floats, Texts, each, folded, says_nothing
from scenarios.files.remarks import Remarks, counted, listed, quoted
from scenarios.files.spreadsheet_text import unguarded
from scenarios.files.times.written import DAY
from scenarios.line_ups.place_names import PlaceNames
from scenarios.line_ups.port_calls import EventLinks
from scenarios.line_ups.sheet import EPOCH, Sheet
from scenarios.line_ups.words import Status, status_of, yes_or_no
from scenarios.logs.calls.anchorages import is_anchorage
from scenarios.logs.calls.labels import berth_lists, categories, names
from scenarios.logs.calls.positions import read_positions, read_work
from scenarios.logs.calls.row_account import REPEATED_HEADER, RowAccount
from scenarios.logs.calls.stays import past_midnight, read_size
from scenarios.logs.columns.counts import read_counts
from scenarios.logs.columns.fields import Fields
from scenarios.logs.quay.lengths import checked_lengths
from terminal.model.quays import Quay


@dataclass
class Row:
    """A value that the row does not give is missing from `facts`, or None."""

    index: int
    facts: dict[str, Any]
    """Fields of `PortCall` that need no more thought: the ship's names and sizes, and `locked`."""
    call: str = ""
    arrival: datetime | None = None
    start: datetime | None = None
    end: datetime | None = None
    hours: float | None = None
    """The handling time."""
    place: dict[str, Any] = field(default_factory=dict)
    """`berth`, `from_m` and `cranes`."""
    status: Status = ""
    start_kind: str = ""
    end_kind: str = ""
    """`actual`; `planned` in a file that tells them apart; `estimate` in one that does not; or blank."""

    @property
    def vessel(self) -> str:
        return str(self.facts.get("vessel", ""))

    @property
    def time(self) -> datetime | None:
        return self.arrival or self.start or self.end


def read_rows(
    sheet: Sheet, options: LogOptions, places: PlaceNames, account: RowAccount, remarks: Remarks
) -> list[Row]:
    """The rows that stay in the account."""
    fields = sheet.fields
    cells = _texts(sheet, remarks)
    _reject_unreadable(sheet, cells, account)
    times = _times(fields, account, remarks)
    _keep_own(cells["terminal"], times, options, places, account, remarks)
    numbers = _numbers(sheet, cells, options, account, remarks)
    start_kinds, end_kinds = _kinds(sheet)
    anchored = each(cells["berth"], lambda name: is_anchorage(name, options.anchorage), bool)
    strange: dict[str, None] = {}
    rows = []
    for at in np.flatnonzero(account.kept).tolist():
        given = {name: values[at].item() for name, values in numbers.items() if not math.isnan(values[at])}
        told: dict[str, Any] = {name: given.pop(name) for name in ("from_m", "cranes") if name in given}
        hours = given.pop("handling_hours", None)
        given |= {name: text for name in ("vessel", "imo", "ship_class") if (text := cells[name][at])}
        given |= {"latest_departure": time} if (time := _moment(times["latest_departure"][at])) else {}
        given |= {"locked": yes_or_no(sheet.further["locked"][at])} if "locked" in sheet.further else {}
        berth, terminal = cells["berth"][at], cells["terminal"][at]
        if own := {place.terminal for place in places.at_terminal(terminal)}:
            given["terminal"] = own.pop() if len(own) == 1 else ""
        place = places.place(berth, terminal if sheet.planned_at is None else "", "from_m" in told)
        arrival, start, end = (_moment(times[name][at]) for name in ("arrival", "berthed", "departed"))
        status = status_of(cells["status"][at])
        if anchored[at] and not place:
            arrival, start, end, status, told = arrival or start, None, None, status or "due", {}
        elif place:
            told = {"berth": place.name} | (told if isinstance(place, Quay) else {})
        elif berth:
            strange[berth] = None
            told = {"berth": berth}
        if "berthed" not in fields.mapping and "berth" in told and (end or given.get("locked")):
            start = arrival
        if sheet.planned_at is not None:
            given |= {"terminal": terminal} if terminal else {}
            given["has_eta"] = "has_eta" not in sheet.further or folded(sheet.further["has_eta"][at]) != "no"
            with suppress(KeyError, ValueError):
                given["dcsa"] = EventLinks.model_validate_json(sheet.further["dcsa"][at])
        kinds = start_kinds[at], end_kinds[at]
        rows.append(Row(at, given, cells["call"][at], arrival, start, end, hours, told, status, *kinds))
    if strange:
        remarks.warnings.append(
            f"The scenario has no place called {listed(strange)}; it has "
            f"{listed(place.name for place in places.places)}. Its ships are planned at these. "
            f'To leave them out, give --where "berth!={next(iter(strange))}".'
        )
    return rows


def _moment(seconds: float) -> datetime | None:
    return None if math.isnan(seconds) else EPOCH + timedelta(minutes=(seconds + 30) // 60)


def _texts(sheet: Sheet, remarks: Remarks) -> dict[str, Texts]:
    """A plan of ours has its names exactly as they are to be."""
    fields = sheet.fields
    cells = {name: fields.cells(name) for name in ("call", "vessel", "berth", "terminal", "status")}
    cells |= {"ship_class": fields.cells("class"), "imo": sheet.further.get("imo", fields.cells("imo"))}
    if sheet.planned_at is not None:
        return {name: each(texts, unguarded) for name, texts in cells.items()}
    for name in ("call", "imo"):
        cells[name] = each(names(cells[name]), lambda text: "" if says_nothing(text) else text)
    cells["imo"] = each(cells["imo"], lambda text: "".join(re.findall(r"(?<!\d)\d{7}(?!\d)", text)[:1]))
    cells |= {name: categories(cells[name]) for name in ("terminal", "ship_class")}
    berths = each(berth_lists(cells["berth"], remarks), lambda berths: berths[0])
    return cells | {"vessel": names(cells["vessel"]), "berth": berths}


def _reject_unreadable(sheet: Sheet, cells: dict[str, Texts], account: RowAccount) -> None:
    fields = sheet.fields
    named = [name for name in ("call", "vessel") if name in fields.mapping]
    repeats = [each(cells[name], folded) == folded(fields.mapping[name][0]) for name in named]
    unreadable = {name: times.unreadable for name, times in fields.times.items()}
    if repeats and unreadable:
        account.reject(np.all(repeats, axis=0) & np.any(list(unreadable.values()), axis=0), REPEATED_HEADER)

    def reject(name: str, rows: Flags, kind: str) -> None:
        account.reject(
            rows, lambda row: f"{fields.text(name, row)} under {fields.header(name)} is not {kind}"
        )

    for name, rows in unreadable.items():
        reject(name, rows, "a date and time")
    if handling := fields.quantities.get("handling_hours"):
        reject("handling_hours", handling.unreadable | (handling.values < 0), "a duration")
    if (locks := sheet.further.get("locked")) is not None:
        account.reject(
            each(locks, lambda cell: yes_or_no(cell) is None, bool),
            lambda row: f"{quoted(locks[row])} under {quoted(sheet.headers['locked'])} is not yes or no",
        )


def _times(fields: Fields, account: RowAccount, remarks: Remarks) -> dict[str, Floats]:
    arrival = np.fmin(fields.time("arrival"), fields.time("anchored"))
    berthed = past_midnight(fields, "berthed", fields.time("berthed"), arrival, account, remarks)
    begun = np.where(np.isnan(berthed), arrival, berthed)
    departed = past_midnight(fields, "departed", fields.time("departed", np.fmax), begun, account, remarks)
    latest = fields.time("latest_departure")
    return {"arrival": arrival, "berthed": berthed, "departed": departed, "latest_departure": latest}


def _keep_own(
    terminals: Texts,
    times: dict[str, Floats],
    options: LogOptions,
    places: PlaceNames,
    account: RowAccount,
    remarks: Remarks,
) -> None:
    """Leave out the calls of other terminals, and those outside `--since` and `--until`."""
    day = np.floor(np.where(np.isnan(times["arrival"]), times["berthed"], times["arrival"]) / DAY)
    for limit, beyond in ((options.since, np.less), (options.until, np.greater)):
        if limit:
            account.kept &= ~beyond(day, (limit - EPOCH.date()).days)
    foreign = each(terminals, lambda name: bool(name) and not places.at_terminal(name), bool)
    others = list(pd.unique(terminals[foreign & account.kept]))
    if others and ((terminals != "") & ~foreign).any():
        count = counted(int((foreign & account.kept).sum()), "row")
        remarks.notes.append(f"Left out: {count} of {listed(others)}, which the scenario does not have.")
        account.kept &= ~foreign
        account.reasons = {row: reason for row, reason in account.reasons.items() if not foreign[row]}
    elif len(others) > 1:
        remarks.warnings.append(
            f"The scenario names none of the terminals {listed(others)}, so the calls of all are planned. "
            f'To plan one, give --where "terminal={others[0]}".'
        )
    elif others:
        remarks.notes.append(f"Terminal {quoted(others[0])} is taken to be the scenario's.")


def _numbers(
    sheet: Sheet, cells: dict[str, Texts], options: LogOptions, account: RowAccount, remarks: Remarks
) -> dict[str, Floats]:
    fields = sheet.fields
    numbers = {name: read_size(fields, name, account, remarks) for name in ("length_m", "draft_m", "weight")}
    numbers |= read_work(fields, account, remarks)
    numbers |= read_positions(fields, cells["berth"], options.spacing_m, account, remarks)
    hours, most = (
        fields.quantity("handling_hours"),
        read_counts(sheet.further.get("most_cranes", cells["call"])),
    )
    numbers["handling_hours"] = np.where(hours > 0, hours, np.nan)
    if "most_cranes" in sheet.further:
        numbers["most_cranes"] = np.where(most >= 1, np.ceil(most), np.nan)
    numbers["cranes"] = np.ceil(numbers["cranes"])
    to_m = numbers.pop("to_m")
    if sheet.planned_at is not None:
        for name in ("length_m", "draft_m", "weight", "moves", "cranes", "from_m"):
            exact = pd.to_numeric(pd.Series(fields.cells(name)), errors="coerce").notna().to_numpy()
            numbers[name][exact] = fields.cells(name)[exact].astype(float)
    elif not np.isnan(to_m[account.kept]).all():
        vessels = np.where(cells["vessel"] == "", account.lines.astype(str), cells["vessel"])
        calls = pd.DataFrame(cells | numbers | {"vessel": vessels, "to_m": to_m, "line": account.lines})
        numbers["length_m"][account.kept] = checked_lengths(calls[account.kept], remarks).to_numpy()
    return numbers


def _kinds(sheet: Sheet) -> tuple[Texts, Texts]:
    """The kinds of each row's start and end."""
    fields = sheet.fields
    tells = any(map(sheet.has_actual, ("arrival", "berthed", "departed")))
    start = "berthed" if "berthed" in fields.mapping or sheet.has_actual("berthed") else "arrival"
    starts = fields.kinds(start) if start in fields.mapping else np.full(len(fields.columns.lines), "planned")
    starts, ends = (
        np.where((kinds == "planned") & (not tells), "estimate", kinds).astype(object)
        for kinds in (starts, fields.kinds("departed"))
    )
    return starts, ends
