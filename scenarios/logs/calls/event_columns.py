"""Recognising a log with a row for each event, and what its columns hold."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from scenarios.files.cells import Texts, each, folded, sample, squashed
from scenarios.files.times.parsing import Content, content_of
from scenarios.logs.calls import event_words as words
from scenarios.logs.calls.event_words import Kind, Label, is_word, label_of
from scenarios.logs.columns.headers import meanings
from scenarios.logs.columns.mapping import find_header_named
from scenarios.logs.columns.vocabulary import CLOCK, DATE

TIME_KINDS = {"arrival": Kind.ARRIVAL, "berthed": Kind.BERTHING, "departed": Kind.DEPARTURE}

_NAMES_TRIED = 12
_BOOKKEEPING = re.compile(
    "creat|updat|modif|record|report|receiv|insert|entered|logged|publish|saisie|registr|erstellt|등록|수정"
)
_PLANNED = re.compile(f"^(?:{words.PLANNED}|sched|et[abd]$)|(?:{words.PLANNED})$")
_PLACE = "(event)?(location|place|position|site|lieu|lugar|local|ubicacion|ort|locatie|장소|地点)(name|code)?"
_WHEN = f"(?:{DATE}|{CLOCK}|at|de|utc|local|lt|move(ment)?|job)*"

Parts = tuple[str, ...]
"""The header of a time, or those of its date and its time of day."""


@dataclass(frozen=True)
class EventColumns:
    """The headers of an event log. A blank one is a column that the log lacks."""

    event: str
    labels: dict[str, Label]
    """What each text of the `event` column means."""
    time: Parts
    planned_time: Parts
    end_time: Parts
    """Where a row is a movement that takes time, such as a pilot's job."""
    vessel: str
    call: str
    berth: str
    came_from: str
    """Beside it, `berth` is where a movement went."""
    classifier: str
    """Says whether a time is actual or planned."""
    kind_of_place: str
    """Says whether an arrival or departure is at the berth."""
    estimates: list[str]
    """The planned start and end of the whole call, which its events supersede."""


def may_hold_events(top: dict[str, Texts], given: dict[str, str]) -> bool:
    """A quick look at a table's first rows: some column names events, and none gives each call's end."""
    if any(find_header_named(given.get(name, "").partition("+")[0], list(top)) for name in TIME_KINDS):
        return False
    if own := _times_of_calls(top):
        # Events are worth more than a call's estimates, if they have a time of their own.
        if not all(_is_estimate(header) for header in own):
            return False
        others = _times({header: content_of(cells) for header, cells in top.items() if header not in own})
        if not others or _BOOKKEEPING.search(squashed(others[0][0])) or _is_planned(others[0]):
            return False
    # The names of events are short of digits, and recur.
    recurring = (
        text
        for cells in top.values()
        for text, count in Counter(cells).most_common(_NAMES_TRIED)
        if count >= len(cells) / (3 * _NAMES_TRIED) and sum(map(str.isdigit, text)) < 5
    )
    return any(_label(text, given).kind != Kind.OTHER for text in recurring)


def _times_of_calls(cells: dict[str, Texts]) -> list[str]:
    """The columns that give a call's times, if they give both its start and its end."""
    fields = {header: _time_fields(header, column) for header, column in cells.items()}
    starts, ends = (
        [header for header in cells if fields[header] & wanted]
        for wanted in ({"arrival", "berthed"}, {"departed", "handling_hours"})
    )
    return starts + ends if starts and ends else []


def _is_estimate(header: str) -> bool:
    return any(meaning.planned for meaning in meanings(header))


def find_event_columns(cells: dict[str, Texts], given: dict[str, str]) -> EventColumns | None:
    """The columns of an event log, or None for any other table."""
    content = {header: content_of(column) for header, column in cells.items()}
    texts = {header: column for header, column in cells.items() if content[header] in ("other", "clocks")}
    vessel, call = _named("vessel", cells, given), _named("call", cells, given)
    named = {
        header: _share_named(column, given)
        for header, column in texts.items()
        if header not in (vessel, call) and not has_field(header, "berth") and _tells_a_call(column, given)
    }
    estimates = _times_of_calls(cells)
    times = _times({header: kind for header, kind in content.items() if header not in estimates})
    if not named or not times or not vessel:
        return None
    event = max(named, key=named.__getitem__)
    del texts[event]
    places = {
        header: cells[header] for header in cells if header != event and not any(header in t for t in times)
    }
    came_from, went_to = (_place_of_movement(places, end) for end in (words.START, words.END))
    kind_of_place = _only(texts, f"{words.AT_BERTH}|{words.OFF_BERTH}")
    places.pop(kind_of_place, None)
    berth = _named("berth", places, given) or next((name for name in places if is_word(_PLACE, name)), "")
    moves = came_from and went_to and not berth
    ends = [parts for parts in times if _is_end(parts[0], words.END)]
    time = next((parts for parts in times if parts not in ends), times[0])
    return EventColumns(
        event=event,
        labels={text: _label(text, given) for text in set(cells[event])},
        time=time,
        planned_time=next((parts for parts in times if _is_planned(parts) and parts != time), ()),
        end_time=ends[0] if ends and _is_end(time[0], words.START) else (),
        vessel=vessel,
        call=call,
        berth=went_to if moves else berth,
        came_from=came_from if moves else "",
        classifier=_only(texts, f"{words.PLANNED}|{words.ACTUAL}"),
        kind_of_place=kind_of_place,
        estimates=estimates,
    )


def _time_fields(header: str, cells: Texts) -> set[str]:
    """What a column may give of a call's times. A mere `End` may as well be that of a movement."""
    fields = {meaning.field for meaning in meanings(header)}
    content = content_of(cells) if fields else "nothing"
    if content == "nothing" or _is_end(header, words.END) or ("berth" in fields and content != "moments"):
        return set()
    return fields & {"handling_hours"} if content == "other" else fields


def _label(text: str, given: dict[str, str]) -> Label:
    """`--map berthed=Fast` names the event as it would name a column."""
    for name, kind in TIME_KINDS.items():
        if given.get(name) and folded(given[name]) == folded(text):
            return Label(kind)
    label = label_of(text)
    overruled = any(name in given for name, kind in TIME_KINDS.items() if kind == label.kind)
    return Label(Kind.OTHER) if overruled else label


def _share_named(cells: Texts, given: dict[str, str]) -> float:
    some = np.array(sample(cells), dtype=object)
    return float(
        each(some, lambda text: _label(text, given).kind != Kind.OTHER, bool).sum() / (len(some) or 1)
    )


def _tells_a_call(cells: Texts, given: dict[str, str]) -> bool:
    """Whether a column has few texts, among them a call's end and its start."""
    distinct = set(cells)
    kinds = {_label(text, given).kind for text in distinct} if len(distinct) <= 500 else set()
    return Kind.DEPARTURE in kinds and bool(kinds & {Kind.ARRIVAL, Kind.BERTHING})


def has_field(header: str, field: str) -> bool:
    """Whether a header may name this field."""
    return any(meaning.field == field for meaning in meanings(header))


def _named(field: str, cells: dict[str, Texts], given: dict[str, str]) -> str:
    if field in given:
        return find_header_named(given[field], list(cells)) or ""
    found = [(one, header) for header in cells for one in meanings(header) if one.field == field]
    return next((header for _, header in sorted(found, key=lambda pair: pair[0]) if any(cells[header])), "")


def _only(texts: dict[str, Texts], allowed: str) -> str:
    """The first column that holds nothing but these words."""
    return next((name for name in texts if all(is_word(allowed, text) for text in sample(texts[name]))), "")


def _is_end(header: str, end: str) -> bool:
    return is_word(f"{_WHEN}{end}{_WHEN}", header)


def _place_of_movement(places: dict[str, Texts], end: str) -> str:
    place = f"({_PLACE}|berth)?"
    return next((header for header in places if is_word(f"{place}{end}{place}", header)), "")


def _is_planned(parts: Parts) -> bool:
    return any(_PLANNED.search(squashed(header).replace("timestamp", "")) for header in parts)


def _times(content: dict[str, Content]) -> list[Parts]:
    """Each time of the table. That of the event comes before a planned one, and before the record's own."""
    found: list[Parts] = []
    day = next((header for header, kind in content.items() if kind == "days"), "")
    for header, kind in content.items():
        if kind == "moments":
            found.append((header,))
        elif kind == "days":
            day = header
        elif kind == "clocks" and re.search(f"{CLOCK}|{words.ACTUAL}|{words.PLANNED}", squashed(header)):
            found += [(day, header)] if day else []
    found = found or [(header,) for header, kind in content.items() if kind == "days"]
    return sorted(
        found, key=lambda parts: (bool(_BOOKKEEPING.search(squashed(parts[0]))), _is_planned(parts))
    )
