"""Helping a user whose headers are not all recognised."""

import re
from statistics import median

from scenarios.files.cells import Texts, sample
from scenarios.files.remarks import Remarks, listed
from scenarios.files.times.parsing import content_of
from scenarios.logs.columns.headers import likeness, meanings
from scenarios.logs.columns.mapping import ColumnMap
from terminal.errors import InputError


def check_complete(mapping: ColumnMap, headers: list[str], unused: dict[str, Texts]) -> None:
    """Refuse a mapping that lacks a field. `unused` holds the first cells of the other columns."""
    missing = [] if "vessel" in mapping else ["vessel"]
    if not {"arrival", "anchored", "berthed"} & set(mapping):
        missing.append("arrival")
    elif not {"arrival", "berthed", "handling_hours"} & set(mapping):
        missing.append("berthed")
    if not {"departed", "handling_hours"} & set(mapping):
        missing.append("departed")
    advice = []
    for field in missing:
        likely = _likeliest(field, unused)
        name = "departed (or handling_hours)" if field == "departed" else field
        advice.append(f"No column with values is recognised as {name}.")
        if likely:
            advice.append(f'The likeliest: {listed(likely)}. Give --map "{field}={likely[0]}" if that is it.')
            unused = {header: cells for header, cells in unused.items() if header != likely[0]}
        else:
            advice.append(f'Give --map "{field}=HEADER".')
    if advice:
        raise InputError(f"a field is missing. {' '.join(advice)} The headers are {listed(headers, 80)}.")


def warn_of_unused_times(mapping: ColumnMap, unused: dict[str, Texts], remarks: Remarks) -> None:
    """Where one time serves as both arrival and berthing, the other may stand under an unknown header."""
    if "berthed" in mapping and {"arrival", "anchored"} & set(mapping):
        return
    field = "arrival" if "berthed" in mapping else "berthed"
    timed = [header for header in unused if not meanings(header) and content_of(unused[header]) == "moments"]
    if timed:
        remarks.warnings.append(
            f"No column is recognised as {field}, and the times under {listed(timed)} are not used. "
            f'If they are the ones, give --map "{field}={timed[0]}".'
        )


def _likeliest(field: str, columns: dict[str, Texts]) -> list[str]:
    scores = {}
    # With nothing else to go by, arrival stands to the left of departure.
    for header in reversed(columns) if field == "departed" else columns:
        content, values = content_of(columns[header]), sample(columns[header])
        if field == "vessel" and content == "other":
            names = {value for value in values if re.search(r"[^\W\d]", value)}
            if names:
                scores[header] = len(names) / len(values) * min(median(map(len, names)), 8) / 8
                scores[header] += likeness(field, header) / 2
        elif field != "vessel" and content in ("moments", "days"):
            scores[header] = max(likeness(field, header), 0.5)
    return sorted(scores, key=lambda header: -scores[header])[:3]
