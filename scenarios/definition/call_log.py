"""How to read a call log, and the `[calls]` table of a scenario that replays one."""

from collections.abc import Iterable
from datetime import date
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from scenarios.definition.validation import Hours, StrictTable
from scenarios.files.options import DateOrder, DecimalMark, ReadingOptions
from terminal.errors import InputError

MOST_SCALE = 20


class LogOptions(BaseModel):
    """How to read a call log. What is left out is worked out from the file, or asked for if it cannot be."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    map: dict[str, str] = {}
    """Field to header. `Date+Time` joins two columns, and an empty header leaves the field unread."""
    where: dict[str, list[str]] = {}
    """Header to the values kept, where `*` stands for any text. A header ending in `!` drops them instead."""
    sheet: str | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    timezone: str | None = None
    """The port's time zone, such as `Europe/Madrid`."""
    anchorage: list[str] = []
    """Values of the berth column that are places to wait, not berths."""
    since: date | None = None
    until: date | None = None
    """The first and the last day of arrival to keep."""
    spacing_m: float | None = Field(None, gt=0, le=1000)
    """The distance from one numbered bollard or module to the next."""

    @property
    def reading(self) -> ReadingOptions:
        """The options that would apply to any table."""
        return ReadingOptions(self.sheet, self.date_order, self.decimal, self.encoding, self.timezone)

    @field_validator("where", mode="before")
    @classmethod
    def _one_value_or_several(cls, where: Any) -> Any:
        return {key: _listed(value) for key, value in where.items()} if isinstance(where, dict) else where

    @field_validator("anchorage", mode="before")
    @classmethod
    def _one_name_or_several(cls, names: Any) -> Any:
        return _listed(names)


class CallsTable(StrictTable, LogOptions):
    file: Annotated[str, Field(min_length=1)]
    scale: float = Field(1.0, gt=0, le=MOST_SCALE)
    jitter_hours: Hours = 0


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else value


def log_options(**given: Any) -> LogOptions:
    """Options from keywords, of which None means not given. `map` and `where` may be lists of `KEY=VALUE`."""
    values = {name: value for name, value in given.items() if value is not None}
    if isinstance(values.get("map"), str | list | tuple):
        values["map"] = dict(_pairs(values["map"], "--map", "FIELD=HEADER"))
    if isinstance(values.get("where"), str | list | tuple):
        kept: dict[str, list[str]] = {}
        for header, value in _pairs(values["where"], "--where", "HEADER=VALUE"):
            kept.setdefault(header, []).append(value)
        values["where"] = kept
    try:
        return LogOptions(**values)
    except ValidationError as error:
        first = error.errors()[0]
        option = str(first["loc"][0]).replace("_", "-")
        raise InputError(f"--{option} {first['input']}: {first['msg']}") from None


def _pairs(settings: Iterable[str], option: str, form: str) -> Iterable[tuple[str, str]]:
    for setting in _listed(settings):
        key, equals, value = setting.partition("=")
        if not equals or not key.strip():
            raise InputError(f"{option} {setting}: write it as {form}")
        yield key.strip(), value.strip()
