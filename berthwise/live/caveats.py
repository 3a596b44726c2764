"""What a planner should know of a plan although it breaks no rule."""

from berthwise.live.situation import Situation
from scenarios.line_ups.unlisted import named_calls


def caveats(situation: Situation) -> list[str]:
    """A sentence for each kind that applies to the ships with a slot."""
    slots, briefing = (situation.alongside | situation.told).values(), situation.briefing
    tide = briefing.channel and briefing.channel.tide
    uncounted, overdue, unchecked = [], [], []
    for slot in slots:
        call, ship = situation.calls[slot.ship], situation.ships[slot.ship]
        if not slot.cranes and getattr(briefing.places[slot.berth], "cranes", None):
            uncounted.append(call)
        if ship.latest_departure_min is not None and slot.end_min > ship.latest_departure_min:
            overdue.append(call)
        is_beyond = tide and not tide.repeats and slot.end_min + briefing.approach_min > tide.time_min[-1]
        if is_beyond and situation.timing.is_tidal(ship):
            unchecked.append(call)
    sentences = [
        text.format(named_calls(calls))
        for calls, text in (
            (uncounted, "No moves or cranes are given for {}, so no cranes are set aside."),
            (overdue, "The latest departure is missed by {}."),
            (unchecked, "The tide table ends too soon for {}, so the water is not checked."),
        )
        if calls
    ]
    last_min = max((slot.end_min for slot in slots), default=situation.now_min)
    if situation.port.changes_clock(situation.now, situation.time(last_min)):
        sentences.append(
            "The clocks change during this plan. Stays and waits across that night are an hour off."
        )
    return sentences
