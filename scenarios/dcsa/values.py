"""The values in an event's JSON, each checked against its type in the standard."""

import re
from datetime import UTC, datetime
from typing import Any, NamedTuple

from scenarios.dcsa.identifiers import is_uuid
from scenarios.files.remarks import quoted

_LONGEST_TEXT = 500
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_DATE_AND_TIME = re.compile(r"\d{4}-?\d\d-?\d\d[T ]\d\d")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class Feedback(NamedTuple):
    """The standard's `FeedbackElement`. An event with an `ERROR` is not used."""

    severity: str
    message: str
    path: str


class BadEventError(ValueError):
    """Its arguments are the cause, and the JSONPath of the value."""


def plain_text(text: str) -> str:
    return (text if text.isprintable() else _UNPRINTABLE.sub(" ", text)).strip()


def parsed_time(text: str, years: range = range(1901, 2200)) -> datetime | None:
    """An ISO date and time, with or without an offset."""
    try:
        time = datetime.fromisoformat(text.upper())
    except ValueError:
        return None
    return time if time.year in years and _DATE_AND_TIME.match(text.upper()) else None


def instant(time: datetime) -> float:
    """Seconds by which to order times. One without an offset counts as UTC."""
    return ((time if time.tzinfo else time.replace(tzinfo=UTC)) - _EPOCH).total_seconds()


class Node:
    """An object within an event. A value that is null or left out is blank or None."""

    __slots__ = ("feedback", "path", "values")

    def __init__(self, values: Any, path: str, feedback: list[Feedback]) -> None:
        if not isinstance(values, dict):
            raise BadEventError("must be an object", path)
        self.values, self.path, self.feedback = values, path, feedback

    def __getitem__(self, key: str) -> "Node":
        inner = self.values.get(key)
        return Node({} if inner is None else inner, f"{self.path}.{key}", self.feedback)

    def each(self, key: str) -> list["Node"]:
        inner = self.values.get(key)
        if inner is not None and not isinstance(inner, list):
            raise self.error(key, "must be a list")
        return [Node(one, f"{self.path}.{key}[{n}]", self.feedback) for n, one in enumerate(inner or ())]

    def error(self, key: str, cause: str) -> BadEventError:
        return BadEventError(cause, f"{self.path}.{key}")

    def warn(self, key: str, message: str) -> None:
        self.feedback.append(Feedback("WARN", message, f"{self.path}.{key}"))

    def text(self, key: str) -> str:
        value = self.values.get(key)
        if value is None:
            return ""
        if type(value) is int and abs(value) < 1e30:
            return str(value)
        if not isinstance(value, str):
            raise self.error(key, "must be text")
        if len(value) > _LONGEST_TEXT:
            raise self.error(key, f"is longer than {_LONGEST_TEXT} characters")
        return plain_text(value)

    def code(self, key: str) -> str:
        return self.text(key).upper()

    def identifier(self, key: str) -> str:
        """A UUID is the same in either case."""
        text = self.text(key)
        return text.lower() if not text.islower() and is_uuid(text) else text

    def flag(self, key: str) -> bool | None:
        value = self.values.get(key)
        if value is None or isinstance(value, bool):
            return value
        if isinstance(value, str) and value.lower() in ("true", "false"):
            return value.lower() == "true"
        raise self.error(key, "must be true or false")

    def number(self, key: str) -> float | None:
        value = self.values.get(key)
        if value is None or value == "":
            return None
        if isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,9}(\.[0-9]+)?\s*", value):
            return float(value)
        if type(value) not in (int, float) or not 0 <= value < 2**31:
            raise self.error(key, "must be a number, and not negative")
        return float(value)

    def time(self, key: str) -> datetime | None:
        text = self.text(key)
        time = parsed_time(text) if text else None
        if text and time is None:
            raise self.error(key, f"is not a date and time such as 2025-01-23T01:23:45Z: {quoted(text)}")
        return time
