"""Warnings about a log that can be read, but may not mean what it seems to."""

from typing import Any

import numpy as np
import pandas as pd

from scenarios.files.cells import Flags, Floats, tidy
from scenarios.files.remarks import Remarks, counted, listed, quoted
from scenarios.files.times.written import DAY
from scenarios.logs.calls import tuning
from scenarios.logs.calls.row_account import RowAccount
from scenarios.logs.columns.fields import Fields


def warn_of_odd_rows(fields: Fields, account: RowAccount, remarks: Remarks) -> None:
    """Warn of planned times and cancelled calls."""
    if planned := [
        fields.header(name) for name in ("arrival", "berthed", "departed") if fields.is_planned(name)
    ]:
        remarks.warnings.append(
            f"The times under {', '.join(planned)} are by name estimates, and are read as facts."
        )
    for name, rows in fields.stood_in.items():
        if where := account.describe(rows):
            remarks.notes.append(
                f"{fields.header(name)} has no time in {where}, where the estimate under "
                f"{quoted('+'.join(fields.estimates[name]))} stands in."
            )
    status = fields.cells("status")
    cancelled = fields.cancelled()
    if where := account.describe(cancelled):
        value = tidy(status[np.argmax(cancelled & account.kept)])
        remarks.warnings.append(
            f"Calls marked {quoted(value)} are counted, in {where}. "
            f'To leave them out, give --where "{fields.mapping["status"][0]}!={value}".'
        )


def without_stray_dates(calls: pd.DataFrame, stays: pd.DataFrame, account: RowAccount) -> pd.DataFrame:
    """The merged calls, less the few with a placeholder or a mistyped year, whose rows are rejected."""
    times = calls[["arrival", "berthed", "departed"]].to_numpy(dtype=float)
    first, last = _main_period(times)
    outside = (times < first) | (times > last)
    stray: Flags = np.logical_or.reduce(outside, axis=1)
    if not stray.any() or stray.mean() > tuning.STRAY_MOST_CALLS:
        return calls
    dates = times[stray, outside[stray].argmax(axis=1)]
    reasons = {
        group: f"stray date: {quoted(vessel)} has {_day(date)}, but the other calls run from "
        f"{_day(first)} to {_day(last)}"
        for group, vessel, date in zip(calls.index[stray], calls["vessel"][stray], dates, strict=True)
    }
    own = stays[stays["group"].isin(reasons)]
    group_of_row = dict(zip(own["row"], own["group"], strict=True))
    account.reject(np.isin(np.arange(len(account.lines)), own["row"]), lambda row: reasons[group_of_row[row]])
    return calls[~stray]


def _main_period(times: Floats) -> tuple[float, float]:
    """The first and last moment of the log, without the few days that lie far before or after the rest."""
    days = np.sort(pd.unique(np.floor(times[~np.isnan(times)] / DAY))) * DAY
    if len(times) < 4 or np.diff(days).max(initial=0) <= tuning.STRAY_GAP_SECONDS:
        return -np.inf, np.inf
    least = max(tuning.STRAY_GAP_SECONDS, tuning.STRAY_GAP_IN_USUAL_GAPS * np.median(np.diff(times[:, 0])))
    runs = np.split(days, np.flatnonzero(np.diff(days) > least) + 1)
    middle = np.quantile(times[:, 0], 0.5, method="lower")
    main = next(at for at, run in enumerate(runs) if middle < run[-1] + DAY)
    least = tuning.STRAY_GAP_IN_SPANS * np.ptp(runs[main])
    kept = np.concatenate(
        [
            run
            for run in runs
            if len(run) > max(4, tuning.STRAY_SHARE * len(days))
            or max(run[0] - runs[main][-1], runs[main][0] - run[-1]) <= least
        ]
    )
    return kept[0], kept[-1] + DAY - 1


def _day(seconds: float) -> str:
    return str(np.datetime64(int(seconds), "s"))[:10]


def warn_of_odd_calls(calls: pd.DataFrame, remarks: Remarks) -> None:
    """Warn of unseen waiting, and of values that look like typing errors."""
    if (calls["arrival"] == calls["berthed"]).all():
        remarks.warnings.append(
            "The log has no anchorage time, so arrival is the berthing time. Real waiting is then invisible, "
            "and any saving is understated."
        )
    hours = calls["handling_hours"]
    wait = _hours(calls["berthed"] - calls["arrival"])
    month = max(30 * 24, 20 * hours.median())
    gaps = _hours(calls["arrival"].diff()).fillna(0)
    _warn(calls, hours > month, f"lay at the berth for over {month / 24:.0f} days", remarks)
    _warn(calls, wait > 3 * month, f"waited for over {month / 8:.0f} days", remarks)
    _warn(
        calls,
        gaps > max(300 * 24, 50 * gaps.median()),
        "came some ten months or more after the one before",
        remarks,
    )
    stay = _hours(calls["departed"] - calls["berthed"])
    _warn(
        calls, hours > stay + 0.5, "took more handling_hours than passed from berthing to departure", remarks
    )
    left = calls.groupby("vessel", sort=False)["departed"].shift()
    _warn(
        calls, calls["berthed"] < left, "began while a vessel of the same name still lay at a berth", remarks
    )
    if hours.median() > 14 * 24:
        remarks.warnings.append(
            f"Half the calls take over {hours.median():,.0f} hours. If the column is in minutes, add (min) "
            "to its header."
        )
    if calls["weight"].notna().any() and calls["weight"].median() > 100:
        remarks.warnings.append(
            "weight is read as each call's priority, but its values look like tonnes. If so, give --map "
            "weight="
        )


def _hours(spans: "pd.Series[Any]") -> "pd.Series[float]":
    hours: pd.Series[float] = spans.dt.total_seconds() / 3600
    return hours


def _warn(calls: pd.DataFrame, odd: "pd.Series[bool]", what: str, remarks: Remarks) -> None:
    if odd.any():
        first = calls[odd].iloc[0]
        remarks.warnings.append(
            f"Check {counted(int(odd.sum()), 'call')} that {what}, such as {listed([first['vessel']])} "
            f"on line {first['line']}."
        )
