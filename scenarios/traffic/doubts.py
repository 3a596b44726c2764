"""Things in a valid scenario that its author may not have meant."""

from collections.abc import Iterator

from scenarios.definition.quays import CRANE_KEYS
from scenarios.definition.scenario import Scenario
from scenarios.traffic.case import Case
from terminal.errors import did_you_mean


def doubts(case: Case) -> Iterator[str]:
    """A warning for each."""
    scenario = case.scenario
    for place, pattern in scenario.patterns().items():
        table = (
            "arrivals"
            if len(place) == 1
            else f"ship_classes.{scenario.ship_classes[int(place[1])].name}.arrivals"
        )
        for key in pattern.idle_keys:
            yield f"{table}.{key} has no effect on the pattern '{pattern.pattern}'."
    durations = {
        f"ship_classes.{ships.name}.handling_hours": ships.handling_hours for ships in scenario.ship_classes
    }
    durations |= {f"ship_classes.{ships.name}.moves": ships.moves for ships in scenario.ship_classes}
    durations |= {
        f"disruptions.{spell.name or n}.hours": spell.hours for n, spell in enumerate(scenario.disruptions)
    }
    for table, hours in durations.items():
        for key in hours.idle_keys if hours else ():
            yield f"{table}.{key} has no effect on the distribution '{hours and hours.distribution}'."
    total = sum(ships.share for ships in scenario.ship_classes)
    if (
        case.log is None
        and abs(total - 1) > 0.011
        and any(ships.share != 1 for ships in scenario.ship_classes)
    ):
        yield f"The shares of the ship classes add up to {total:g}, and are scaled to add up to 1."
    if case.log is not None:
        known = sorted(set(case.log.ship_class) - {""})
        for ships in scenario.ship_classes:
            if ships.name not in known:
                hint = did_you_mean(ships.name, known) if known else "It has no class column."
                yield f"No call of the log has the class '{ships.name}'. {hint}"
    yield from _about_quays(scenario)


def _about_quays(scenario: Scenario) -> Iterator[str]:
    classes = scenario.ship_classes
    for quay in scenario.quays:
        for key in CRANE_KEYS:
            if getattr(quay, key) != type(quay).model_fields[key].default:
                if not quay.cranes:
                    yield f"quays.{quay.name}.{key} has no effect, since the quay has no key 'cranes'."
                elif not scenario.calls and not any(ships.moves for ships in classes):
                    yield f"quays.{quay.name}.{key} has no effect, since no ship has moves."
    has_cranes = any(quay.cranes for quay in scenario.quays)
    if has_cranes and not scenario.calls and not any(any(ships.crane_range) for ships in classes):
        yield "No class of ship has moves or cranes, so the number of a quay's cranes has no effect."
        return
    for ships in classes:
        key, (fewest, most) = f"ship_classes.{ships.name}", ships.crane_range
        if scenario.quays and not scenario.calls and ships.length_m is None:
            yield f"{key} has no length_m, so its ships lie at the berths only."
        elif has_cranes and not most and not scenario.calls:
            yield f"{key} has neither moves nor cranes, so its ships take none of a quay's cranes."
        elif has_cranes and not ships.moves and most > fewest:
            yield f"{key} has no moves, so its ships take {fewest} cranes: more would not speed them up."
        elif not has_cranes and ships.moves and not ships.handling_hours:
            yield (
                f"No quay has cranes, so the moves of {key} take {ships.mean_handling_hours:.1f} h on "
                f"average, as with {most} cranes at the default rate."
            )
        elif not has_cranes and most:
            yield f"{key}.{'moves' if ships.moves else 'cranes'} has no effect, since no quay has cranes."
