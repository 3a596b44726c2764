"""The events in a file or a request: a POST body, a GET response, a list, one event, or JSON lines."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from scenarios.dcsa.events import Event, event_of
from scenarios.dcsa.values import Feedback
from scenarios.files.decoding import text_lines
from scenarios.files.remarks import Remarks, counted
from scenarios.files.tables.json_records import parsed, refusing_bad_json, uncommented
from scenarios.files.text import marked_encoding
from terminal.errors import InputError

_HEAD_BYTES = 1 << 20
_SIGNS = re.compile(
    r'"(portCall|terminalCall|portCallService)"\s*:\s*\{\s*"(port(Call|Visit)|terminalCall|UNLoc|is[OCD])'
    r'|"(portCallServiceTypeCode|classifierCode|eventUpdatedDateTime|movesForecasts|feedbackElements)"\s*:'
    r'|^\s*\{\s*"events"\s*:\s*\[\s*\]\s*\}\s*$'
)
_MOST_WARNINGS = 6


def holds_events(data: bytes) -> bool:
    """Whether a file is JSON in the standard's words."""
    encoding = marked_encoding(data) or "utf-8"
    if not uncommented(data[:4096].decode(encoding, "ignore")).lstrip("\ufeff \t\r\n").startswith(("{", "[")):
        return False
    return _SIGNS.search(data[:_HEAD_BYTES].decode(encoding, "ignore")) is not None


def event_values(data: bytes) -> list[tuple[str, Any]]:
    """Each JSON value that should be an event, with its JSONPath."""
    try:
        text = "".join(text_lines(data, marked_encoding(data) or "utf-8"))
    except UnicodeError:
        raise InputError("this is not JSON: the text is in no known encoding.") from None
    text = uncommented(text)
    if not text.strip():
        raise InputError("there is no JSON in it.")
    with refusing_bad_json():
        document = parsed(text)
        if not isinstance(document, dict | list):
            raise InputError('events are written as {"events": [...]}.')
        return list(_within(document, "$"))


def _within(value: Any, path: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, list):
        for number, inner in enumerate(value):
            yield from _within(inner, f"{path}[{number}]")
    elif not isinstance(value, dict) or ("events" not in value and value.keys() - {"feedbackElements"}):
        yield path, value
    elif isinstance(events := value.get("events", []), list):
        yield from ((f"{path}.events[{number}]", inner) for number, inner in enumerate(events))
    elif events is not None:
        raise InputError(f"{path}.events must be a list.")


def read_events(data: bytes, remarks: Remarks) -> list[Event]:
    """The usable events of a file. A warning tells of the others, and a file with only such is refused."""
    results, feedback = events_and_errors(data)
    remarks.warnings += summarised(feedback)
    return [event for event, _ in results if event]


def events_and_errors(data: bytes) -> tuple[list[tuple[Event | None, Feedback | None]], list[Feedback]]:
    """For each value in the file, its event or why it is none; and all feedback."""
    feedback: list[Feedback] = []
    results = []
    for path, value in event_values(data):
        event = event_of(value, path, feedback)
        results.append((event, None if event else feedback[-1]))
    require_usable(sum(event is not None for event, _ in results), feedback)
    return results, feedback


def require_usable(events: int, feedback: list[Feedback]) -> None:
    """Refuse a file that has events, but only bad ones."""
    if feedback and not events:
        raise InputError(f"no event can be used. {summarised(feedback)[0]}")


def summarised(feedback: list[Feedback]) -> list[str]:
    """A sentence for each of the commonest kinds of feedback, errors first."""
    counts: Counter[tuple[str, str]] = Counter()
    firsts: dict[tuple[str, str], Feedback] = {}
    for one in feedback:
        kind = one.severity, one.message.partition(":")[0]
        counts[kind] += 1
        firsts.setdefault(kind, one)
    kinds = sorted(counts, key=lambda kind: (kind[0], -counts[kind]))
    sentences = [
        f"{counted(counts[kind], 'event')}{' left out' if kind[0] == 'ERROR' else ''} "
        f"(first at {firsts[kind].path}): {firsts[kind].message}."
        for kind in kinds[:_MOST_WARNINGS]
    ]
    if others := sum(counts[kind] for kind in kinds[_MOST_WARNINGS:]):
        sentences.append(f"There are {counted(others, 'other fault')} in the events.")
    return sentences
