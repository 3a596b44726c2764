"""The options that say how to read a call log, shared by every command that takes one."""

from typing import Annotated, TypedDict

import typer

_PANEL = "Reading a call log"


def _option(flag: str, metavar: str, text: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        flag, metavar=metavar, help=text, rich_help_panel=_PANEL, show_default=False
    )
    return option


class ReadingFlags(TypedDict):
    """A command gets them all from `@spell_out_options` and a parameter `reading: ReadingFlags`."""

    map: Annotated[
        list[str] | None,
        _option(
            "--map", "FIELD=HEADER", "Read a field from this column, or from two as Date+Time. Repeatable."
        ),
    ]
    where: Annotated[
        list[str] | None,
        _option("--where", "HEADER=VALUE", "Keep these rows; != drops them, and * is any text. Repeatable."),
    ]
    sheet: Annotated[str | None, _option("--sheet", "NAME", "The workbook's sheet, by name or number.")]
    date_order: Annotated[
        str | None,
        _option("--date-order", "ORDER", "day-first, month-first or year-first, if dates do not tell."),
    ]
    decimal: Annotated[
        str | None, _option("--decimal", "MARK", "point or comma, if the numbers do not tell.")
    ]
    encoding: Annotated[
        str | None, _option("--encoding", "NAME", "The text's encoding, such as cp1252 or gbk.")
    ]
    timezone: Annotated[
        str | None,
        _option("--timezone", "ZONE", "The port's time zone, such as Europe/Madrid, for clock changes."),
    ]
    anchorage: Annotated[
        list[str] | None, _option("--anchorage", "BERTH", "A berth name that is a place to wait. Repeatable.")
    ]
    since: Annotated[
        str | None, _option("--since", "YYYY-MM-DD", "Keep calls that arrive on or after this day.")
    ]
    until: Annotated[
        str | None, _option("--until", "YYYY-MM-DD", "Keep calls that arrive on or before this day.")
    ]
    spacing_m: Annotated[
        float | None, _option("--spacing-m", "METRES", "The distance between numbered bollards or modules.")
    ]
