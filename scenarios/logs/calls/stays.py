"""From the rows of a table to stays: spells that a vessel spent at one place."""

import numpy as np
import pandas as pd

from scenarios.files.cells import Flags, Floats, Texts, each, folded, says_nothing
from scenarios.files.remarks import Remarks
from scenarios.files.times.written import DAY
from scenarios.logs.calls import tuning
from scenarios.logs.calls.labels import berth_lists, categories, names
from scenarios.logs.calls.positions import read_positions, read_work
from scenarios.logs.calls.row_account import REPEATED_HEADER, RowAccount
from scenarios.logs.columns.fields import Fields


def read_stays(
    fields: Fields, spacing_m: float | None, account: RowAccount, remarks: Remarks
) -> pd.DataFrame:
    """A row for each stay of each usable row. Times are in seconds; `row` is the stay's source."""
    call = each(names(fields.cells("call")), lambda text: "" if says_nothing(text) else text)
    vessel = names(fields.cells("vessel"))
    if not fields.names_ships:
        known = zip(vessel, call, account.lines.tolist(), strict=True)
        labels = [f"{name or 'Ship'} ({number or f'line {line}'})" for name, number, line in known]
        vessel = np.array(labels, dtype=object)
    vessel = np.where(vessel == "", call, vessel)
    _reject_unreadable(fields, vessel, account)
    rows = pd.DataFrame(
        {
            "row": np.arange(len(vessel)),
            "line": account.lines,
            **_row_times(fields, account, remarks),
            **{name: read_size(fields, name, account, remarks) for name in tuning.LARGEST},
        }
    )
    texts = {"call": call, "vessel": vessel, "berth": berth_lists(fields.cells("berth"), remarks)}
    texts |= {name: categories(fields.cells(name)) for name in ("terminal", "class")}
    rows = rows.assign(**{name: pd.Series(values, dtype=object) for name, values in texts.items()})
    first_berths = each(texts["berth"], lambda berths: berths[0])
    rows = rows.assign(
        **read_positions(fields, first_berths, spacing_m, account, remarks),
        **read_work(fields, account, remarks),
    )
    return _one_for_each_stay(rows, fields, account)


def _reject_unreadable(fields: Fields, vessel: Texts, account: RowAccount) -> None:
    header = folded(fields.mapping.get("vessel", ("",))[0])
    unreadable = np.any([times.unreadable for times in fields.times.values()], axis=0)
    repeats = np.zeros_like(unreadable)
    repeats[unreadable] = each(vessel[unreadable], folded) == header
    account.reject(repeats, REPEATED_HEADER)

    def reject(name: str, rows: Flags, kind: str) -> None:
        account.reject(
            rows, lambda row: f"{name} is not {kind}: {fields.text(name, row)} under {fields.header(name)}"
        )

    for name, times in fields.times.items():
        reject(name, times.unreadable, "a date and time")
    if handling := fields.quantities.get("handling_hours"):
        reject("handling_hours", handling.unreadable, "a duration")
        reject("handling_hours", handling.values <= 0, "above zero")
        reject("handling_hours", handling.values > tuning.LONGEST_HANDLING_HOURS, "under ten years")
    account.reject(vessel == "", "no vessel name")


def _row_times(fields: Fields, account: RowAccount, remarks: Remarks) -> dict[str, Floats]:
    handling = fields.quantity("handling_hours") * 3600
    timed = np.isnan(handling)
    arrival, berthed, departed = (
        fields.time("arrival"),
        fields.time("berthed"),
        fields.time("departed", np.fmax),
    )
    if "berthed" not in fields.mapping:
        berthed = np.where(timed, arrival, np.nan) if "departed" in fields.mapping else berthed
    arrival = np.fmin(arrival, fields.time("anchored"))
    berthed = past_midnight(fields, "berthed", berthed, arrival, account, remarks)
    departed = past_midnight(fields, "departed", departed, berthed, account, remarks)

    account.reject(np.isnan(arrival) & np.isnan(berthed), "no arrival time")
    account.reject(
        timed & np.isnan(departed),
        "no departure time" if "departed" in fields.mapping else "no handling time",
    )
    account.reject(timed & np.isnan(berthed), "no berthing time")
    expected = fields.planned("arrival")
    if "berthed" in fields.stood_in:
        # A berthing that was planned for before the ship really came cannot move its arrival.
        berthed = np.where(fields.stood_in["berthed"] & ~expected & (berthed < arrival), arrival, berthed)
    account.reject((berthed < arrival) & ~expected & ~fields.planned("berthed"), "berthed before it arrived")
    if early := account.describe(berthed < arrival):
        remarks.warnings.append(
            f"In {early} the ship berthed before its arrival: it is taken to arrive at berthing."
        )
    arrival = np.where(expected & (berthed < arrival), berthed, arrival)
    account.reject(departed < np.fmax(berthed, arrival), "departed before it berthed")
    account.reject(timed & (departed == berthed), "departed at the moment it berthed")
    if {"arrival", "anchored"} & set(fields.mapping) and (blank := account.describe(np.isnan(arrival))):
        remarks.warnings.append(
            f"With no arrival time in {blank}, the berthing time is used: that wait is unseen."
        )
    # Handling that is rounded to a tenth of an hour must not show up as a few minutes' wait.
    implied = np.round((departed - handling) / 60) * 60
    berthed = np.where(
        np.isnan(berthed), np.where(implied <= arrival + tuning.ROUNDING_SECONDS, arrival, implied), berthed
    )
    return {
        "arrival": np.fmin(arrival, berthed),
        "berthed": berthed,
        "departed": departed,
        "handling": handling,
        "latest_departure": fields.time("latest_departure"),
    }


def past_midnight(
    fields: Fields, name: str, times: Floats, earlier: Floats, account: RowAccount, remarks: Remarks
) -> Floats:
    """Where one date column serves several times of day, a time that runs backwards is on the next day."""
    parts = fields.mapping.get(name, ())
    if len(parts) < 2 or sum(other[0] == parts[0] for other in fields.mapping.values()) < 2:
        return times
    if late := account.describe(times < earlier):
        remarks.warnings.append(
            f"{fields.header(name)} has no date of its own: in {late} the next day is assumed."
        )
    return np.where(times < earlier, times + DAY * np.ceil((earlier - times) / DAY), times)


def read_size(fields: Fields, name: str, account: RowAccount, remarks: Remarks) -> Floats:
    """A length, draft or weight. A call can do without it, so a bad one is left unknown."""
    values = fields.quantity(name)
    if name not in fields.quantities:
        return values
    bad = fields.quantities[name].unreadable | (values < 0) | (values > tuning.LARGEST[name])
    if name == "weight":
        bad |= values == 0
    if where := account.describe(bad):
        example = fields.text(name, int(np.argmax(bad & account.kept)))
        remarks.warnings.append(
            f"{name} is left unknown in {where}, where {fields.header(name)} is such as {example}."
        )
    if 5 * (values > tuning.LARGEST[name]).sum() > max(10, (values > 0).sum()):
        remarks.warnings.append(
            f"{fields.header(name)} is not in metres and is left out. If it is in feet, add (ft) to its "
            "header."
        )
        return np.full_like(values, np.nan)
    return np.where(bad | (values == 0), np.nan, values.round(6))


def _one_for_each_stay(rows: pd.DataFrame, fields: Fields, account: RowAccount) -> pd.DataFrame:
    """Split the rows whose cells hold as many berthings as departures. Others span first to last."""
    counts = np.ones(len(rows), dtype=np.int64)
    start, end = fields.times.get("berthed") or fields.times.get("arrival"), fields.times.get("departed")
    pairs: dict[str, Floats] = {}
    if start and end:
        starts, ends = (np.bincount(times.rows, minlength=len(rows)) for times in (start, end))
        paired = (starts == ends) & (starts > 1) & rows["handling"].isna().to_numpy()
        backwards = end.values[paired[end.rows]] < start.values[paired[start.rows]]
        account.reject(
            np.isin(rows["row"], end.rows[paired[end.rows]][backwards]), "departed before it berthed"
        )
        paired &= account.kept
        counts[paired] = starts[paired]
        pairs = {"berthed": start.values[paired[start.rows]], "departed": end.values[paired[end.rows]]}
    stays = rows.take(np.repeat(rows.index, counts * account.kept)).reset_index(drop=True)
    row = stays["row"].to_numpy()
    for name, values in pairs.items():
        stays.loc[counts[row] > 1, name] = values
    nth = np.arange(len(row)) - np.searchsorted(row, row)
    berths = [
        listed[min(index, len(listed) - 1)]
        for listed, index in zip(stays["berth"], nth.tolist(), strict=True)
    ]
    return stays.assign(berth=pd.Series(berths, dtype=object))
