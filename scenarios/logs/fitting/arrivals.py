"""The rate and the pattern of arrivals."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, stats

from scenarios.definition.arrivals.liner import sailings
from scenarios.definition.arrivals.patterns import Pattern
from scenarios.definition.arrivals.processes import Span, arrival_days
from scenarios.files.cells import Floats, Integers
from scenarios.files.remarks import Remarks
from scenarios.logs.fitting import tuning
from scenarios.logs.fitting.quality import Quality, rounded

_MONDAY = datetime(1970, 1, 5)

Keys = dict[str, Any]
Mix = list[tuple[float, float]]
"""The share and the mean handling hours of each class, by which services get their windows."""


@dataclass(frozen=True)
class ArrivalsFit:
    """An `[arrivals]` table, the reason for its pattern, and how its gaps compare with the log's."""

    table: Keys
    reason: str
    quality: Quality
    days: float
    weekly_spread: tuple[float, float] | None
    """The standard deviation of calls per week, in the log and in the fit."""


def fit_arrivals(arrivals: "pd.Series[pd.Timestamp]", mix: Mix, remarks: Remarks) -> ArrivalsFit:
    """Poisson, unless the log departs from it beyond chance. `arrivals` ascend, and span some time."""
    real = np.asarray((arrivals - _MONDAY) / pd.Timedelta(days=1), np.float64)
    times = _without_holes(real, remarks)
    days = float(times[-1] - times[0])
    per_day = (len(times) - 1) / days
    simulate = partial(_simulate, per_day, mix)
    found = None
    if len(times) >= tuning.FEWEST_TO_JUDGE:
        found = _liner(times, per_day, simulate) or _erlang(times) or _uneven(times, by_month=times is real)
        _warn_of_trend(times, remarks)
    keys, reason = found or ({"pattern": "poisson"}, "the log does not differ clearly from random arrivals")
    simulated = simulate(keys)
    # Both are put to whole minutes, or ships logged in the same minute would count against the fit.
    test = stats.ks_2samp(*(np.diff((t * 1440 + 0.001) // 1) for t in (times, simulated)), method="asymp")
    quality = Quality(len(times), float(test.statistic), float(np.nan_to_num(test.pvalue, nan=1.0)))
    spread = None
    if days >= 7 * tuning.FEWEST_WEEKS:
        spread = float(_counts(times, 7).std(ddof=1)), float(_counts(simulated, 7).std())
    table = {"pattern": keys["pattern"], "per_day": rounded(per_day)} | keys
    return ArrivalsFit(table, reason, quality, days, spread)


def _without_holes(times: Floats, remarks: Remarks) -> Floats:
    """The times with whole weeks cut out of each stretch that the log evidently does not cover."""
    gaps = np.diff(times)
    usual = np.quantile(gaps, 0.9)
    holes = gaps > max(tuning.SHORTEST_HOLE_DAYS, tuning.HOLE_OVER_USUAL_GAP * usual)
    if len(times) < tuning.FEWEST_TO_JUDGE or not usual or not holes.any():
        return times
    cut = np.where(holes, gaps // 7 * 7, 0)
    remarks.warnings.append(f"{cut.sum():,.0f} days with no arrival at all are left out of the arrival rate.")
    closed: Floats = times - np.r_[0, np.cumsum(cut)]
    return closed


def _counts(times: Floats, window: float) -> Floats:
    """The arrivals in each whole window from the first."""
    return np.bincount(((times - times[0]) / window).astype(np.int64))[:-1].astype(float)


def _simulate(per_day: float, mix: Mix, keys: Keys) -> Floats:
    """Arrivals from the scenario's own generator, over a year or more unless the quay is very busy."""
    pattern, rng = Pattern(**keys), np.random.default_rng(0)
    days = min(max(tuning.SHIPS_SIMULATED / per_day, 365), 50 * tuning.SHIPS_SIMULATED / per_day, 300_000)
    if pattern.pattern == "liner":
        shares, hours = zip(*mix, strict=True)
        return sailings(pattern, [per_day * share for share in shares], hours, days, rng).day
    return arrival_days(pattern, per_day, Span(_MONDAY, days), rng)


def _gap_cv(times: Floats) -> float:
    gaps = np.diff(times)
    return float(gaps.std() / gaps.mean())


def _week_to_week(times: Floats) -> float:
    """The variance of weekly counts over their mean, from successive weeks so that a trend does not count."""
    counts = _counts(times, 7)
    return float((np.diff(counts) ** 2).mean() / 2 / counts.mean())


def _is_timetabled(times: Floats, per_day: float) -> bool:
    """Services keep the calls per week, or per four weeks, steadier than independent gaps could."""
    weeks, months = _counts(times, 7), _counts(times, 28)
    if len(weeks) < tuning.FEWEST_WEEKS or per_day < 2 / 7:
        return False
    independent = min(_gap_cv(times), 1) ** 2
    # Each variance over mean with its degrees of freedom, of which successive differences have two thirds.
    for dispersion, freedom, days in (
        (_week_to_week(times), 2 * (len(weeks) - 1) / 3, 7),
        (months.var(ddof=1) / months.mean(), len(months) - 1, 28),
    ):
        # Counting whole ships adds a sixth to the variance.
        expected = independent + 1 / (6 * days * per_day)
        if (
            independent > 0.01
            and stats.chi2.cdf(freedom * dispersion / expected, freedom) < tuning.PATTERN_P_VALUE
        ):
            return True
    return False


def _liner(times: Floats, per_day: float, simulate: Callable[[Keys], Floats]) -> tuple[Keys, str] | None:
    """The lateness and skipped sailings that best reproduce the spread of gaps, days and weeks."""
    if not _is_timetabled(times, per_day):
        return None

    def features(sample: Floats) -> Floats:
        return np.array(
            [2 * _gap_cv(sample), np.sqrt(_week_to_week(sample)), np.sqrt(_counts(sample, 1).var() / per_day)]
        )

    seen = features(times)
    choices = [
        {"pattern": "liner", "lateness_hours": late, "skip_share": skip}
        for late, skip in product(tuning.LATENESS_HOURS_TRIED, tuning.SKIP_SHARES_TRIED)
    ]
    best = min(choices, key=lambda keys: float(np.sum((features(simulate(keys)) - seen) ** 2)))
    return best, "the calls per week are steadier than their gaps would make them, as with weekly services"


def _erlang(times: Floats) -> tuple[Keys, str] | None:
    cv = max(_gap_cv(times), 0.01)
    # For exponential gaps, the sample's cv is about normal around 1 with a variance of 1/n.
    if round(cv**-2) < 2 or stats.norm.cdf((cv - 1) * np.sqrt(len(times))) >= tuning.PATTERN_P_VALUE:
        return None
    return {"pattern": "erlang", "k": round(cv**-2)}, "the gaps between arrivals are more even than random"


def _uneven(times: Floats, by_month: bool) -> tuple[Keys, str] | None:
    """Convoys if the calendar leaves clusters unexplained; otherwise the calendar, if it matters."""
    hours = np.floor(times * 24 + 1e-6).astype(np.int64)
    counts = np.bincount(hours - hours[0]).astype(float)
    clock = hours[0] + np.arange(len(counts))
    cycles = {"by_hour": (clock % 24, 24, 1), "by_weekday": (clock // 24 % 7, 7, 24)}
    if by_month and len(counts) >= 360 * 24:
        months = (np.datetime64(_MONDAY, "h") + clock).astype("datetime64[M]").astype(np.int64) % 12
        cycles["by_month"] = (months, 12, 24)
    profiles: Keys = {}
    expected = np.full(len(counts), counts.mean())
    for key, (position, length, block) in cycles.items():
        if (level := _profile(counts, position, length, clock // block)) is not None:
            profiles[key] = level.round(2).tolist()
            expected *= level[position]
    # On a clock that runs with the expected rate, a Poisson process has exponential gaps.
    even = np.interp(times * 24 - hours[0], np.arange(len(counts) + 1), np.r_[0, np.cumsum(expected)])
    cv = _gap_cv(even)
    if (
        cv > tuning.LEAST_CONVOY_CV
        and stats.norm.sf((cv - 1) * np.sqrt(len(times))) < tuning.PATTERN_P_VALUE
        and (convoys := _convoys(times))
    ):
        return convoys, "ships arrive in clusters"
    if profiles:
        cycle_names = " and ".join(key.removeprefix("by_") for key in profiles)
        return {"pattern": "seasonal"} | profiles, f"the rate varies by {cycle_names}"
    return None


def _profile(counts: Floats, position: Integers, length: int, block: Integers) -> Floats | None:
    """The relative rate at each position of a cycle, if its blocks of hours differ beyond their noise."""
    blocks = pd.DataFrame({"count": counts, "position": position}).groupby(block).mean()
    samples = [there.to_numpy() for _, there in blocks.groupby("position")["count"]]
    if len(samples) < length or min(map(len, samples)) < 4:
        return None
    if (
        any(sample.std() for sample in samples)
        and not stats.f_oneway(*samples).pvalue < tuning.PATTERN_P_VALUE
    ):
        return None
    level: Floats = np.array([sample.mean() for sample in samples]) / counts.mean()
    return level


def _convoys(times: Floats) -> Keys | None:
    """Match the variance of counts in windows of many lengths, which is known for convoys."""

    def dispersion(window: Floats, size: float, spread: float) -> Floats:
        ratio = window / spread
        together = np.where(ratio < 1, ratio - ratio**2 / 3, 1 - 1 / (3 * ratio))
        return np.log1p((size - 1 / size) * together)

    windows = tuning.CONVOY_WINDOWS_DAYS[(times[-1] - times[0]) / 8 >= tuning.CONVOY_WINDOWS_DAYS]
    if len(windows) < 3:
        return None
    seen = np.log(
        [max(counts.var() / counts.mean(), 0.01) for counts in (_counts(times, w) for w in windows)]
    )
    bounds = ([1, 1 / 1440], [1000, 2])
    size, spread = optimize.least_squares(
        lambda x: dispersion(windows, *x) - seen, [3, 0.25], bounds=bounds
    ).x
    if size < tuning.LEAST_CONVOY_SIZE:
        return None
    return {
        "pattern": "bunched",
        "convoy_size": round(float(size), 1),
        "convoy_hours": round(float(spread) * 24, 1),
    }


def _warn_of_trend(times: Floats, remarks: Remarks) -> None:
    counts = _counts(times, 7)
    early, late = counts[: len(counts) // 2], counts[len(counts) // 2 :]
    if (
        len(counts) < tuning.FEWEST_WEEKS
        or abs(late.mean() - early.mean()) < tuning.LEAST_TREND * counts.mean()
    ):
        return
    if stats.mannwhitneyu(early, late).pvalue < tuning.PATTERN_P_VALUE:
        remarks.warnings.append(
            f"Traffic changed from {early.mean():.1f} calls a week in the first half of the log to "
            f"{late.mean():.1f} in the second; the fit has their mean. To fit a part, give --since or "
            "--until."
        )
