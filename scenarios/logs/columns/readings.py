"""Weighing whole readings of a table against each other: which columns, together, are a call's times."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from scenarios.files.cells import Flags
from scenarios.files.options import DateOrder
from scenarios.files.remarks import Remarks, quoted
from scenarios.logs.columns import tuning
from scenarios.logs.columns.candidates import Candidate, Candidates, Parts
from scenarios.logs.columns.headers import Meaning
from scenarios.logs.columns.trial import (
    Timed,
    look_like_waits,
    outcome,
    rows_to_try,
    stray_numbers,
    try_times,
)

CALL_TIMES = ("arrival", "anchored", "berthed", "departed")


class TimeColumn(NamedTuple):
    """The column of one of a call's times."""

    parts: Parts
    estimate: Parts = ()
    """The column that stands in where this one has no time."""
    meaning: Meaning | None = None
    """None if the user gave the column."""


@dataclass(frozen=True)
class _Option:
    """One way to read one field, or with no `timed` to leave it unread."""

    column: TimeColumn
    timed: Timed | None
    cost: float = 0
    """In rows."""

    @property
    def vague(self) -> bool:
        return bool(self.column.meaning and self.column.meaning.vague)

    @property
    def doubtful(self) -> bool:
        return bool(self.column.meaning and (self.column.meaning.vague or self.column.meaning.partial))


def best_reading(
    given: dict[str, Parts],
    table: Candidates,
    handled: Flags,
    order: DateOrder | None,
    remarks: Remarks,
    line_up: bool = False,
) -> dict[str, TimeColumn]:
    """The reading that makes most rows plausible calls, with a handicap for less likely headers.

    `handled` marks the rows that have a handling time. In a `line_up`, well named columns are taken as named.
    """
    taken = {parts[-1] for parts in given.values() if parts}
    named = {name: table.for_field(name, taken) for name in CALL_TIMES if name not in given}
    if "berthed" in named and "departed" in named:
        # Beside a true arrival, `Start` and `End` are those of the stay.
        starts = named["arrival"] if "arrival" in named else table.for_field("arrival", taken)
        named["berthed"] += [one for one in starts if one.meaning.vague]
    rows = rows_to_try(len(handled))
    fixed = [given[name] for name in CALL_TIMES if given.get(name)]
    offered = [one.parts for found in named.values() for one in found]
    times = try_times([*fixed, *offered], table.cells, rows, order)
    strays = stray_numbers(times, {parts for parts in offered if table.is_numeric(parts[0])})

    options: list[list[_Option]] = []
    for name in CALL_TIMES:
        if name in given:
            options.append([_Option(TimeColumn(given[name]), times.get(given[name]))])
        else:
            found = [one for one in named[name] if one.parts not in strays]
            every = _options(found, times, table, len(rows))
            sure = line_up and every[0].timed and not every[0].doubtful
            options.append([one for one in every if one.timed and not one.doubtful] if sure else every)
    has_end = any(option.vague for option in options[-1])
    readings = [dict(zip(CALL_TIMES, choice, strict=True)) for choice in product(*options)]
    best = max(readings, key=lambda reading: _score(reading, handled[rows], has_end))

    for name, (first, *_) in zip(CALL_TIMES, options, strict=True):
        if first.timed and not first.doubtful and first.column not in [one.column for one in best.values()]:
            _tell_of_passing_over(name, first, best, handled[rows], remarks)
    return {name: option.column for name, option in best.items() if option.timed}


def _options(
    found: list[Candidate], times: dict[Parts, Timed], table: Candidates, rows: int
) -> list[_Option]:
    """The likeliest by name first, and last of all to leave the field unread."""
    estimates = [one.parts for one in found if one.meaning.planned]
    well_named = bool(found) and not (found[0].meaning.vague or found[0].meaning.partial)
    doubt = tuning.BENEFIT_OF_DOUBT * well_named
    options, least = [], None
    for place, (parts, meaning) in enumerate(found[: tuning.MOST_CANDIDATES]):
        timed = times[parts]._replace(planned=np.full(rows, meaning.planned))
        estimate: Parts = ()
        if not meaning.planned and not meaning.vague:
            timed, estimate = _with_estimate(timed, [times[other] for other in estimates])
        share = tuning.NEXT_BY_NAME * place + tuning.ESTIMATED * meaning.planned
        share += tuning.BARE_DATE * table.is_bare_date(parts) + tuning.VAGUE * meaning.vague
        least = share if least is None else least
        cost = (share - least) * rows + doubt / 2 * bool(place)
        options.append(_Option(TimeColumn(parts, estimate, meaning), timed, cost))
    return [*options, _Option(TimeColumn(()), None, doubt)]


def _with_estimate(actual: Timed, estimates: list[Timed]) -> tuple[Timed, Parts]:
    """The times with their gaps filled by the fullest column of estimates of the same event."""
    gaps = np.isnan(actual.first)
    for estimate in sorted(estimates, key=lambda one: np.isnan(one.first[gaps]).sum()):
        error = np.abs(estimate.first - actual.first)
        if (error > tuning.ESTIMATE_ERROR).sum() <= (error <= tuning.ESTIMATE_ERROR).sum():
            first, last = np.where(gaps, (estimate.first, estimate.last), (actual.first, actual.last))
            return Timed(actual.parts, first, last, gaps), estimate.parts
    return actual, ()


def _times(reading: dict[str, _Option]) -> dict[str, Timed]:
    return {name: option.timed for name, option in reading.items() if option.timed}


def _score(reading: dict[str, _Option], handled: Flags, has_end: bool) -> float:
    """`has_end` says that the table has a column such as `End`, which pairs with one such as `Start`."""
    arrival, anchored, berthed, departed = reading.values()
    chosen = [option for option in reading.values() if option.column.meaning]
    if len({option.column.parts[-1] for option in chosen}) < len(chosen):
        return -np.inf
    # With another column as the departure, `Start` and `End` are those of cargo work or of a record.
    if (berthed.vague or (arrival.vague and berthed.timed and has_end)) and not departed.vague:
        return -np.inf
    if berthed.vague and (arrival.vague or not (arrival.timed or anchored.timed)):
        return -np.inf
    tried = outcome(_times(reading), handled)
    shown = tried.usable & (tried.wait >= 0)
    guessed = arrival.vague or berthed.vague or anchored.doubtful
    if guessed and np.isfinite(tried.wait).any() and not look_like_waits(tried.wait[shown]):
        return -np.inf
    # Of readings that are equally good, or equally useless, the fuller is the one to report on.
    fullness = 1e-3 * len(chosen)
    cost = sum(option.cost for option in reading.values())
    if arrival.vague and not berthed.timed and not departed.vague:
        cost += tuning.VAGUE * len(handled)
    return float(tried.usable.sum() + tuning.WAIT_SHOWN * shown.sum() - cost + fullness)


def _tell_of_passing_over(
    name: str, passed: _Option, best: dict[str, _Option], handled: Flags, remarks: Remarks
) -> None:
    header = quoted("+".join(passed.column.parts))
    would, does = (outcome(_times(one), handled).usable.sum() for one in (best | {name: passed}, best))
    if would < does:
        remarks.warnings.append(
            f"{header} is not read as {name}: its times are missing or out of order, so that {would} of "
            f"{len(handled)} rows tried would be calls, against {does} as it is."
        )
