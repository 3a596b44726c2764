"""A policy that publishes plans for quays, and compiles nothing."""

from berthwise import Decision, Slot
from terminal.policies.dispatch import FirstComeFirstServed


class LiningUp:
    """Berths as fcfs does. Its plan has the other ships one after another at the first quay's far end."""

    places_ships = True

    def begin(self, briefing):
        self.rule, self.length_m = FirstComeFirstServed(), briefing.quays[0].length_m
        self.rule.begin(briefing)

    def decide(self, view):
        starts, plan = self.rule.decide(view).starts, []
        time = max([view.now_min, *(mooring.end_min for mooring in view.quays[0].moorings)])
        for ship in (*view.waiting, *view.held, *view.announced):
            if all(start[0] != ship.id for start in starts):
                quay, cranes, minutes = ship.modes[0]
                time = max(time, ship.arrival_min) + 60 + minutes
                plan.append(Slot(ship.id, quay, time - minutes, time, self.length_m - ship.length_m, cranes))
        return Decision(starts, plan)
