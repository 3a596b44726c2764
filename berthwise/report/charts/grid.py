"""The cases of a stress study as a grid, and what may be said of a policy in each."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice, product
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from berthwise.display.summary import Summary, has_cranes
from berthwise.display.wording import NOT_SIGNIFICANT_MARK, with_interval
from berthwise.report.charts.chart import literal
from berthwise.report.charts.colours import UNSTEADY
from berthwise.report.charts.estimates import LabelledEstimate
from berthwise.report.reading.summary import damaged

MOST_VIEWS = 40
"""The entries in one chart's menu."""
_Choice = TypeVar("_Choice")
_UNITS = {"hours": "h", "days": "days", "day": "day", "m": "m"}
_QUANTITIES = {
    "occupancy": "share of berth time",
    "per_day": "calls a day",
    "per_year": "times a year",
    "berth_count": "berths",
    "scale": "times the log's traffic",
    "speed": "times the normal speed",
    "factor": "times the normal speed",
    "surge_factor": "times the normal traffic",
    "handling_cv": "share of the handling time",
    "convoy_size": "ships",
}


class Measure(NamedTuple):
    """What a chart shows of a policy in a case."""

    name: str
    title: str
    label: str
    policies: Sequence[str]
    mark: Callable[[Summary, str], LabelledEstimate]
    signed: bool = False


def measures(summary: Summary) -> Iterator[Measure]:
    """A queue that keeps growing has no mean wait, so no chart may show one."""
    baseline = summary["baseline"]

    def wait(case: Summary, policy: str, key: str = "mean_wait_h") -> LabelledEstimate:
        value, state = case["statistics"][policy][key], UNSTEADY.get(case["state"][policy])
        return LabelledEstimate(None, state) if state else LabelledEstimate(value, with_interval(value))

    def saving(case: Summary, policy: str) -> LabelledEstimate:
        if unsteady := [mark for name in (policy, baseline) if not (mark := wait(case, name)).value]:
            return unsteady[0]
        gap = case["differences"][policy]["mean_wait_h"]
        value = {
            "mean": -gap["mean"],
            "low": gap["high"] and -gap["high"],
            "high": gap["low"] and -gap["low"],
        }
        return LabelledEstimate(
            value, with_interval(value) + f" {NOT_SIGNIFICANT_MARK}" * (not gap["significant"])
        )

    if any(map(has_cranes, summary["cells"])):
        mark = partial(wait, key="mean_turnaround_h")
        yield Measure("turnaround", "Mean turnaround", "Mean turnaround, h", summary["policies"], mark)
    yield Measure("wait", "Mean wait", "Mean wait, h", summary["policies"], wait)
    if others := [policy for policy in summary["policies"] if policy != baseline]:
        yield Measure(
            "saving", f"Waiting saved against {baseline}", "Saved per ship, h", others, saving, True
        )


class CaseGrid:
    def __init__(self, folder: Path, summary: Summary) -> None:
        self.values: dict[str, list[Any]] = summary["vary"]
        self._cases: list[Summary] = summary["cells"]
        shape = [len(values) for values in self.values.values()]
        if math.prod(shape) != len(self._cases):
            raise damaged(
                folder, "cells", f"it has {len(self._cases)} cases, but 'vary' makes {math.prod(shape)}"
            )
        self._numbers = np.arange(len(self._cases)).reshape(shape)

    def is_numeric(self, key: str) -> bool:
        return all(type(value) in (int, float) for value in self.values[key])

    def ordered(self, key: str) -> list[int]:
        """The places of a key's values: numbers rising, and anything else as given."""
        places = range(len(self.values[key]))
        return sorted(places, key=self.values[key].__getitem__) if self.is_numeric(key) else list(places)

    def names(self, key: str) -> list[str]:
        return [str(self.values[key][place]) for place in self.ordered(key)]

    def labelled(self) -> dict[str, Summary]:
        """Every case, by its varied values."""
        return {_label(case["vary"]): case for case in self._cases}

    def slices(self, keys: Sequence[str]) -> dict[str, list[Summary]]:
        """For each setting of the other keys, the cases along `keys`, of which the last changes fastest.

        The setting with the most steady cases comes first, as it is the one that is printed.
        """
        others, found = [key for key in self.values if key not in keys], {}
        for fixed in product(*map(self.ordered, others)):
            cases = []
            for moving in product(*map(self.ordered, keys)):
                places = dict(zip([*others, *keys], fixed + moving, strict=True))
                cases.append(self._cases[self._numbers[tuple(places[key] for key in self.values)]])
            found[_label({key: cases[0]["vary"][key] for key in others})] = cases
        steady = {label: sum(map(is_steady, own)) for label, own in found.items()}
        fullest = [label for label in found if steady[label] == max(steady.values())]
        first = fullest[len(fullest) // 2]
        return {first: found[first]} | found


def is_steady(case: Summary) -> bool:
    return set(case["state"].values()) == {"steady"}


def case_name(case: Summary) -> str:
    """A case's varied values, as a row of a chart."""
    return literal(", ".join(map(str, case["vary"].values())), 24)


def varied_keys(summary: Summary) -> str:
    """The title of an axis of such rows."""
    return literal(", ".join(key.rpartition(".")[2] for key in summary["vary"]), 40)


def _label(varied: Summary) -> str:
    return ", ".join(f"{key} = {value}" for key, value in varied.items())


def with_unit(key: str) -> str:
    """A scenario key as the title of an axis."""
    *_, table, last = f".{key}".split(".")
    named = table if last in ("mean", "min", "max") else last
    unit = _QUANTITIES.get(named) or _UNITS.get(named.rpartition("_")[2])
    return f"{key}, {unit}" if unit else key


def for_menu(choices: Mapping[str, _Choice]) -> tuple[dict[str, _Choice], str]:
    """No more choices than a menu can hold, and a sentence for the caption if there were more."""
    note = f" The menu has {MOST_VIEWS} of {len(choices):,} settings; the tables have all."
    return dict(islice(choices.items(), MOST_VIEWS)), note if len(choices) > MOST_VIEWS else ""
