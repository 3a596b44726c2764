"""Helping a user whose headers are not all recognised. A hint is tried on the table before it is given."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from statistics import median

import numpy as np

from scenarios.files.cells import Flags, Floats, Integers, Texts, each, folded, says_nothing
from scenarios.files.options import DateOrder
from scenarios.files.remarks import Remarks, counted, listed, quoted
from scenarios.files.tables.opening import Table
from scenarios.logs.columns import tuning
from scenarios.logs.columns.candidates import Candidates, Parts
from scenarios.logs.columns.headers import likeness, meanings, partial_meanings
from scenarios.logs.columns.other_words import CARRIER, OTHER_LABEL, OTHER_TIME, phrase, words_of
from scenarios.logs.columns.readings import CALL_TIMES
from scenarios.logs.columns.trial import (
    Outcome,
    Timed,
    clashes,
    is_fixed,
    look_like_waits,
    outcome,
    rows_to_try,
    stray_numbers,
    try_times,
)
from terminal.errors import InputError

_USUAL_STAY_HOURS = 20


def missing_fields(mapping: dict[str, Parts]) -> list[str]:
    """The times without which there are no calls."""
    missing = []
    if not {"arrival", "anchored", "berthed"} & set(mapping):
        missing.append("arrival")
    elif not {"arrival", "berthed", "handling_hours"} & set(mapping):
        missing.append("berthed")
    return missing if {"departed", "handling_hours"} & set(mapping) else [*missing, "departed"]


def is_carrier(header: str) -> bool:
    """Whether a header names the shipping line."""
    return CARRIER.fullmatch(phrase(words_of(header))) is not None


@dataclass(frozen=True)
class Hints:
    """A table as it is being read, with the top of every column."""

    table: Table
    top: dict[str, Texts]
    cells: dict[str, Texts]
    """The whole columns at hand. Others are read when a hint needs them."""
    mapping: dict[str, Parts]
    handled: Flags
    order: DateOrder | None

    @cached_property
    def _top(self) -> Candidates:
        return Candidates(list(self.top), self.top)

    def refusal(self, missing: list[str]) -> InputError:
        """The error for missing fields, with the columns that would make calls of the most rows."""
        found = self._likeliest_times([name for name in missing if name != "vessel"])
        if "vessel" in missing and (vessel := self.likeliest_vessel(found)):
            found = {"vessel": (vessel,)} | found
        names = ["departed (or handling_hours)" if name == "departed" else name for name in missing]
        advice = [f"No column with values is recognised as {', '.join(names)}."]
        if found:
            flags = " ".join(f'--map "{name}={"+".join(parts)}"' for name, parts in found.items())
            advice.append(f"Going by the cells, the likeliest reading is {flags}. Give that if it is right.")
        for name in (name for name in missing if name not in found):
            nameless = ', or --map "vessel=" to read each row as another ship' if name == "vessel" else ""
            advice.append(f'Give --map "{name}=HEADER"{nameless}.')
        headers = listed(self.table.header.names, 80)
        return InputError(f"a field is missing. {' '.join(advice)} The headers are {headers}.")

    def likeliest_vessel(self, times: dict[str, Parts]) -> str | None:
        """An unused column of names that leaves no call unnamed, and puts no ship in two places at once."""
        scores = {}
        top = self._top
        for header in self._unused():
            values = top.values(header)
            names = {value for value in values if re.search(r"[^\W\d]", value)}
            if names and top.content(header) == "other" and not OTHER_LABEL.search(phrase(words_of(header))):
                scores[header] = len(names) / len(values) * min(median(map(len, names)), 8) / 8
                scores[header] += likeness("vessel", header) / 2 - median(map(len, names)) // 30
                scores[header] += any(one.field == "vessel" for w in words_of(header) for one in meanings(w))
        ranked = sorted(scores, key=lambda header: -scores[header])[:3]
        self._fetch(ranked)
        rows = rows_to_try(len(self.handled))
        tried = self._outcome(self.mapping | times, rows)
        for header in ranked:
            named = each(self.cells[header][rows], lambda cell: "" if says_nothing(cell) else folded(cell))
            if not (tried.usable & (named == "")).any() and not _are_several(named, tried):
                return header
        return None

    def warn_of_shared_names(self, remarks: Remarks) -> None:
        """A column that is not surely the ship's may be the line's, and would merge its ships."""
        rows, header = rows_to_try(len(self.handled)), self.mapping["vessel"][0]
        if _are_several(self.cells[header][rows], self._outcome(self.mapping, rows)):
            remarks.warnings.append(
                f"{quoted(header)} may not be the ship: one name is often in two places at once, and such "
                'rows may be merged. To read each row as another ship, give --map "vessel=".'
            )

    def warn_of_unused_times(self, given: set[str], remarks: Remarks) -> None:
        """Where one time serves as both arrival and berthing, the other may stand under an unknown header."""
        if "berthed" in self.mapping and {"arrival", "anchored"} & set(self.mapping):
            return
        name = "arrival" if "berthed" in self.mapping else "berthed"
        unknown = [] if name in given else self._unknown_times(with_bare_dates=False)
        # The top of the table rules out most columns, before the file is read again for the others.
        top = Hints(self.table, self.top, self.top, self.mapping, self.handled, self.order)
        first_rows = np.arange(len(next(iter(self.top.values()))))
        likely = list(top._fitting(name, unknown, first_rows))
        self._fetch([header for parts in likely for header in parts])
        lost = self._fitting(name, likely, np.arange(len(self.handled)))
        if not lost:
            return
        parts = min(lost, key=lambda parts: lost[parts])
        header = "+".join(parts)
        event = "arrived off the port" if name == "arrival" else "came alongside"
        advice = (
            f"They would fit, but are missing or out of order in {counted(lost[parts], 'row')}."
            if lost[parts]
            else f'If that is when the ships {event}, give --map "{name}={header}".'
        )
        remarks.warnings.append(
            f"No column is recognised as {name}, and the times under {quoted(header)} are not used. {advice}"
        )

    def _fitting(self, name: str, columns: list[Parts], rows: Integers) -> dict[Parts, int]:
        """The columns that, as this field, show believable waits; each with the rows that it would lose."""
        if not columns:
            return {}
        times = self._times(self.mapping, columns, rows)
        reading = _reading(self.mapping, times)
        before, lost = outcome(reading, self.handled[rows]), {}
        for parts in filter(times.__contains__, columns):
            after = outcome(reading | {name: times[parts]}, self.handled[rows])
            kept, waits = before.usable & after.usable, after.wait[after.usable]
            keeps_calls = kept.sum() >= tuning.NEARLY_ALL * before.usable.sum()
            if keeps_calls and (waits > 0).any() and look_like_waits(waits):
                lost[parts] = int(before.usable.sum() - kept.sum())
        return lost

    def _likeliest_times(self, missing: list[str]) -> dict[str, Parts]:
        unknown = self._unknown_times(with_bare_dates=True) if missing else []
        self._fetch([header for parts in unknown for header in parts])
        rows = rows_to_try(len(self.handled))
        times = self._times(self.mapping, unknown, rows)
        unknown = [parts for parts in unknown if parts in times]
        merits = {}
        for choice in product(unknown, repeat=len(missing)):
            reading = _reading(self.mapping | dict(zip(missing, choice, strict=True)), times)
            tried = outcome(reading, self.handled[rows])
            # A row without any of these times is no call under any reading.
            calls = np.any([~np.isnan(timed.first) for timed in reading.values()], axis=0).sum()
            if len(set(choice)) == len(choice) and 2 * tried.usable.sum() > calls:
                others = [times[parts].first for parts in unknown if parts not in choice]
                merits[choice] = (round(tried.usable.mean(), 1), *_merit_of_stays(tried, others))
        return dict(zip(missing, max(merits, key=lambda one: merits[one]), strict=True)) if merits else {}

    def _unused(self) -> list[str]:
        used = {header for parts in self.mapping.values() for header in parts}
        return [header for header in self.top if header not in used]

    def _unknown_times(self, with_bare_dates: bool) -> list[Parts]:
        """The unused columns of times whose headers do not say that they are of something else."""
        top = self._top
        unused = [
            header
            for header in self._unused()
            if all(one.vague for one in meanings(header) or partial_meanings(header))
            and not OTHER_TIME.search(phrase(words_of(header)))
            and any(re.search(r"\d\d", cell) for cell in top.values(header)[:5])
        ]
        timed: list[Parts] = []
        days: list[Parts] = []
        for header, following in pairwise([*unused, ""]):
            if top.content(header) == "moments":
                timed.append((header,))
            elif top.content(header) == "days":
                has_clock = top.content(following) == "clocks" and not top.is_numeric(following)
                timed += [(header, following)] if has_clock else []
                days += [] if has_clock else [(header,)]
        return (timed + days if with_bare_dates and len(timed) < 2 else timed)[: tuning.MOST_UNKNOWN_TIMES]

    def _fetch(self, headers: list[str]) -> None:
        if absent := set(headers) - set(self.cells):
            self.cells.update(self.table.columns(absent).cells)

    def _times(self, mapping: dict[str, Parts], others: list[Parts], rows: Integers) -> dict[Parts, Timed]:
        taken = [mapping[name] for name in CALL_TIMES if name in mapping]
        times = try_times([*taken, *others], self.cells, rows, self.order)
        top = self._top
        strays = stray_numbers(times, {parts for parts in others if top.is_numeric(parts[0])})
        return {parts: timed for parts, timed in times.items() if parts not in strays}

    def _outcome(self, mapping: dict[str, Parts], rows: Integers) -> Outcome:
        return outcome(_reading(mapping, self._times(mapping, [], rows)), self.handled[rows])


def _reading(mapping: dict[str, Parts], times: dict[Parts, Timed]) -> dict[str, Timed]:
    return {name: times[mapping[name]] for name in CALL_TIMES if name in mapping}


def _are_several(names: Texts, tried: Outcome) -> bool:
    return 20 * clashes(names, tried) > int(tried.usable.sum())


def _merit_of_stays(tried: Outcome, others: list[Floats]) -> tuple[float, ...]:
    """How much the spans look like stays: the other times that fall within them part off only short spells.

    Of such spans the widest is best, then one that varies, then one of a usual length.
    """
    rows = tried.usable & ~np.isnan(tried.end - tried.start)
    if not rows.any():
        return ()
    start, end = tried.start[rows], tried.end[rows]
    within = [t[rows] for t in others if 2 * ((t[rows] >= start) & (t[rows] <= end)).sum() > len(start)]
    events = [start, *sorted(within, key=lambda times: np.nanmedian(times - start)), end]
    long_spells = sum(not look_like_waits(later - earlier) for earlier, later in pairwise(events))
    oddness = abs(np.log(max(np.median(end - start), 0.01) / _USUAL_STAY_HOURS))
    return -max(1, long_spells), len(within), not is_fixed(end - start), -oddness
