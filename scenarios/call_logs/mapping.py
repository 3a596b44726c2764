"""Choosing the column for each field, from its header and its cells."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher

from optimizer.errors import InputError, did_you_mean
from scenarios.call_logs.cells import Texts, folded, sample
from scenarios.call_logs.headers import Meaning, meanings, squashed
from scenarios.call_logs.remarks import Remarks, listed, quoted
from scenarios.call_logs.times.columns import Content, content_of
from scenarios.call_logs.vocabulary import CLOCK, DATE, TIME_FIELDS, WORDS

FIELDS = tuple(WORDS)

Mapping = dict[str, tuple[str, ...]]
"""Field to its header, or to the headers of its date and its time of day."""


def find_header_named(name: str, headers: list[str]) -> str | None:
    """The header that a user means, who may not have typed its case, accents or bracketed unit."""
    for key in (str, folded, squashed, lambda text: squashed(text.partition("(")[0])):
        for header in headers:
            if key(header) and key(header) == key(name):
                return header
    return None


def no_such_header(option: str, name: str, headers: list[str]) -> InputError:
    """The error for a header that the table lacks."""
    nearest = max(headers, key=lambda header: _likeness(name, header))
    return InputError(
        f"{option}: there is no column {quoted(name)}. The likeliest is {quoted(nearest)}. "
        f"The headers are {listed(headers, 80)}."
    )


def given_mapping(given: dict[str, str], headers: list[str]) -> Mapping:
    """The user's `--map` options, checked against the table."""
    mapping: Mapping = {}
    for name, text in given.items():
        field = folded(name)
        if field not in FIELDS:
            raise InputError(
                f"--map {name}={text}: there is no field {quoted(name)}. {did_you_mean(field, FIELDS)}"
            )
        whole = any(folded(header) == folded(text) for header in headers)
        parts = [text] if whole else [part.strip() for part in text.split("+") if part.strip()]
        if len(parts) > (2 if field in TIME_FIELDS else 1):
            raise InputError(f"--map {name}={text}: only a date and a time can be joined with +.")
        found = [find_header_named(part, headers) for part in parts]
        if None in found:
            raise no_such_header(f"--map {name}={text}", parts[found.index(None)], headers)
        mapping[field] = tuple(filter(None, found))
    return mapping


def headers_of_interest(headers: list[str]) -> list[str]:
    """The columns that `choose_mapping` may want to see."""
    return [header for header in headers if meanings(header) or _is_bare(header, f"{DATE}|{CLOCK}|column")]


def _is_bare(header: str, words: str) -> bool:
    return re.fullmatch(rf"({words})\d*", squashed(header)) is not None


def choose_mapping(given: Mapping, headers: list[str], cells: dict[str, Texts], remarks: Remarks) -> Mapping:
    """The given mapping, completed from the headers that are recognised."""
    chooser = _Chooser(headers, cells, {header: content_of(column) for header, column in cells.items()})
    mapping = {field: chooser.date_first(parts) for field, parts in given.items()}
    if "arrival" in given:
        mapping.setdefault("anchored", ())
    for field in FIELDS:
        if field not in mapping:
            # One date column can serve several times of day.
            taken = {parts[-1] for parts in mapping.values() if parts}
            mapping[field] = chooser.choose(field, taken, remarks)
    stay_is_timed = mapping["departed"] and (mapping["berthed"] or not mapping["handling_hours"])
    if stay_is_timed and "handling_hours" not in given:
        # Other systems count only crane time as handling, whereas a ship holds its berth until it leaves.
        mapping["handling_hours"] = tuple(
            h for h in mapping["handling_hours"] if squashed(h) == "handlinghours"
        )
    return {field: mapping[field] for field in FIELDS if mapping[field]}


@dataclass(frozen=True)
class _Chooser:
    headers: list[str]
    cells: dict[str, Texts]
    content: dict[str, Content]

    def date_first(self, parts: tuple[str, ...]) -> tuple[str, ...]:
        reverse = len(parts) == 2 and self.content[parts[0]] == "clocks" and self.content[parts[1]] == "days"
        return parts[::-1] if reverse else parts

    def choose(self, field: str, taken: set[str], remarks: Remarks) -> tuple[str, ...]:
        found = {
            header: meaning
            for header in self.headers
            for meaning in meanings(header)
            if meaning.field == field and header not in taken and self._suits(field, header)
        }
        ranked = sorted(found, key=lambda header: found[header])
        if field in TIME_FIELDS:
            choices = [parts for header in ranked if (parts := self._with_partner(header, found))]
            # A full time in the same column or the next beats a bare date of the same standing.
            choices.sort(key=lambda parts: (found[_named(parts, found)][:2], self._is_bare_date(parts)))
        else:
            choices = [(header,) for header in ranked]
        if not choices:
            return ()
        if f"{choices[0][0]} (2)" in found:
            remarks.warnings.append(
                f"Several columns are headed {quoted(choices[0][0])}; the first is read. "
                f'For the second, give --map "{field}={choices[0][0]} (2)".'
            )
        return choices[0]

    def _is_bare_date(self, parts: tuple[str, ...]) -> bool:
        return len(parts) == 1 and self.content[parts[0]] != "moments"

    def _suits(self, field: str, header: str) -> bool:
        content, values = self.content[header], sample(self.cells[header], 20)
        only_meaning = len(meanings(header)) == 1
        if content == "nothing":
            return field == "vessel" and bool((self.cells[header] != "").any())
        if field == "handling_hours":
            return (
                content in ("clocks", "other")
                and squashed(header) != "berth"
                and _has_numbers(values, 1, header)
            )
        if field not in TIME_FIELDS:
            return True
        if squashed(header) in ("berth", "quay", "dock", "pier", "atraque", "ormeggio") or not (
            only_meaning or re.search(f"{DATE}|{CLOCK}", squashed(header))
        ):
            return content == "moments" and not all(value.strip().isdecimal() for value in values)
        # A column of dates in a form that we cannot read is chosen, so that its rows are rejected in the open.
        return content != "other" or _has_numbers(values, 6, header)

    def _with_partner(self, header: str, found: dict[str, Meaning]) -> tuple[str, ...]:
        """The column with the one that completes it, where it holds only days or only times of day."""
        content = self.content[header]
        position = self.headers.index(header)
        kin = [other for other in found if found[other][:3] == found[header][:3]]
        kin.sort(key=lambda other: abs(self.headers.index(other) - position - 0.1))
        if content == "days":
            beside = [
                other
                for other in self.headers[position + 1 : position + 2]
                if _is_bare(other, f"{CLOCK}|column")
            ]
            clocks = [other for other in (*kin, *beside) if self.content[other] == "clocks"]
            return (header, *clocks[:1])
        if content == "clocks":
            shared = [other for other in reversed(self.headers[:position]) if _is_bare(other, DATE)]
            timed = (
                any(":" in value for value in sample(self.cells[header], 20)) and len(meanings(header)) == 1
            )
            days = [other for other in (*kin, *(shared if timed else ())) if self.content[other] == "days"]
            return (days[0], header) if days else ()
        return (header,)


def _named(parts: tuple[str, ...], found: dict[str, Meaning]) -> str:
    return next(header for header in parts if header in found)


def _has_numbers(values: list[str], digits: int, header: str) -> bool:
    if squashed(header) in ("service", "operation", "operations", "work"):
        return False
    return 2 * sum(len(re.findall(r"\d", value)) >= digits for value in values) >= len(values)


def check_complete(mapping: Mapping, headers: list[str], first_rows: dict[str, Texts]) -> None:
    """Refuse a mapping that lacks a field, and help the user to give it."""
    missing = [] if "vessel" in mapping else ["vessel"]
    if not {"arrival", "anchored", "berthed"} & set(mapping):
        missing.append("arrival")
    elif not {"arrival", "berthed"} & set(mapping) and "handling_hours" not in mapping:
        missing.append("berthed")
    if not {"departed", "handling_hours"} & set(mapping):
        missing.append("departed")
    if not missing:
        return
    used = {header for parts in mapping.values() for header in parts}
    advice = []
    for field in missing:
        likely = _likeliest(field, {h: cells for h, cells in first_rows.items() if h not in used})
        name = "departed (or handling_hours)" if field == "departed" else field
        advice.append(f"No column with values is recognised as {name}.")
        if likely:
            advice.append(f'The likeliest: {listed(likely)}. Give --map "{field}={likely[0]}" if that is it.')
            used.add(likely[0])
        else:
            advice.append(f'Give --map "{field}=HEADER".')
    raise InputError(f"a field is missing. {' '.join(advice)} The headers are {listed(headers, 80)}.")


def _likeliest(field: str, columns: dict[str, Texts]) -> list[str]:
    if field == "vessel":
        wordy = {h: sample(cells) for h, cells in columns.items() if content_of(cells) == "other"}
        names = {
            h: {value for value in values if re.search(r"[^\W\d]", value)} for h, values in wordy.items()
        }
        scores = {h: len(found) / len(wordy[h]) + _likeness(field, h) for h, found in names.items() if found}
    else:
        dated = [header for header, cells in columns.items() if content_of(cells) in ("moments", "days")]
        # With nothing else to go by, arrival stands to the left of departure.
        order = dated[::-1] if field == "departed" else dated
        scores = {header: max(_likeness(field, header), 0.5) for header in order}
    return sorted(scores, key=lambda header: -scores[header])[:3]


def _likeness(name: str, header: str) -> float:
    return SequenceMatcher(None, squashed(name), squashed(header)).ratio()
