"""Tiny runs whose ships are written out in minutes."""

import numpy as np

from terminal.model.berths import Berth
from terminal.model.calls import Calls, CraneWork
from terminal.model.forecasts import draw_etas
from terminal.model.view import Briefing
from terminal.policies.dispatch import FirstComeFirstServed
from terminal.simulation.port import simulate

ONE_BERTH = (Berth("A"),)


def calls_of(ships, eta_error_min=0.0, crane_work=None, **columns):
    """Ships as (arrival, handling); any other column may be given as a list.

    `crane_work` lists each ship's (moves, fewest cranes, most cranes).
    """
    arrival = np.array([ship[0] for ship in ships], np.int64)
    work = np.array([ship[1] for ship in ships], np.float64)
    names = np.array([f"s{number}" for number in range(len(ships))], object)
    values = {"call": names, "vessel": names, "arrival_min": arrival, "work_min": work, "estimate_min": work}
    for name, usual in (
        ("ship_class", ""),
        ("terminal", ""),
        ("length_m", np.nan),
        ("draft_m", np.nan),
        ("weight", 1.0),
        ("wait_limit_min", np.inf),
        ("turnaround_limit_min", np.inf),
        ("latest_departure_min", np.inf),
    ):
        values[name] = np.full(len(ships), usual, object if usual == "" else np.float64)
    values |= {name: np.array(given, values[name].dtype) for name, given in columns.items()}
    if crane_work:
        moves, fewest, most = zip(*crane_work, strict=True)
        values["crane_work"] = CraneWork(np.array(moves, np.float64), np.array(fewest), np.array(most))
    return Calls(**values, etas=draw_etas(arrival, eta_error_min, 48 * 60, np.random.default_rng(0)))


def served(ships, berths=ONE_BERTH, policy=None, disruptions=(), **columns):
    """The records of a run, under FCFS unless told otherwise."""
    calls = calls_of(ships, **columns)
    return simulate(calls, Briefing(tuple(berths)), policy or FirstComeFirstServed(), disruptions=disruptions)


def served_in(briefing, ships, policy=None, disruptions=(), **columns):
    """As `served`, in any port."""
    calls = calls_of(ships, **columns)
    return simulate(calls, briefing, policy or FirstComeFirstServed(), disruptions=disruptions)


class Spy:
    """FCFS that keeps every view, and gets the forecasts and epochs that a user's policy gets."""

    def __init__(self):
        self.views = []

    def decide(self, view):
        self.views.append(view)
        return FirstComeFirstServed().decide(view)
