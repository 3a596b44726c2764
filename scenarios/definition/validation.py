"""What all tables of a scenario file have in common."""

import re
from typing import Annotated, Any, Literal, get_origin

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints, model_validator
from pydantic_core import PydanticCustomError

from terminal.errors import did_you_mean

MOST_HOURS = 100_000


def _on_one_line(name: str) -> str:
    """A carriage return or a null would end a row or a cell in the tables of the results."""
    if odd := re.search(r"[\r\0]", name):
        raise fault(f"a name cannot hold the control character {odd[0]!r}: take it out of {name!r}")
    return name


Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200), AfterValidator(_on_one_line)
]
Positive = Annotated[float, Field(gt=0, le=1e12)]
NonNegative = Annotated[float, Field(ge=0, le=1e12)]
Hours = Annotated[float, Field(ge=0, le=MOST_HOURS)]
PositiveHours = Annotated[float, Field(gt=0, le=MOST_HOURS)]
Metres = Annotated[float, Field(ge=0, le=100_000)]
Cranes = Annotated[int, Field(ge=1, le=200)]


def fault(cause: str, *place: str | int) -> PydanticCustomError:
    """An error for a validator to raise about a key below the table that it checks."""
    return PydanticCustomError("scenario", "{cause}", {"cause": cause, "place": place})


class StrictTable(BaseModel):
    """Immutable, finite, and intolerant of keys that it does not know."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, validate_default=True
    )

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, given: Any) -> Any:
        for key, value in given.items() if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                raise fault(f"unknown key. {did_you_mean(key, cls.model_fields)}", key)
            # pydantic would read it as the number 0 or 1.
            if isinstance(value, bool) and cls.model_fields[key].annotation not in (bool, bool | None):
                raise fault(f"{str(value).lower()} is not a valid value here", key)
            if isinstance(value, str) and get_origin(cls.model_fields[key].annotation) is Literal:
                given = given | {key: value.strip().lower()}
        return given
