"""Choosing the column for each field, from its header and its cells."""

import re
from dataclasses import dataclass

from scenarios.files.cells import Texts, folded, sample, squashed
from scenarios.files.remarks import Remarks, listed, quoted
from scenarios.files.times.parsing import Content, content_of
from scenarios.logs.columns.headers import Meaning, likeness, meanings
from scenarios.logs.columns.quay_columns import holds, settle_quay_columns, vague_pairs
from scenarios.logs.columns.vocabulary import CLOCK, DATE, QUAY_FIELDS, TIME_FIELDS, WORDS
from terminal.errors import InputError, did_you_mean

FIELDS = tuple(WORDS)

ColumnMap = dict[str, tuple[str, ...]]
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
    nearest = max(headers, key=lambda header: likeness(name, header))
    return InputError(
        f"{option}: there is no column {quoted(name)}. The likeliest is {quoted(nearest)}. "
        f"The headers are {listed(headers, 80)}."
    )


def given_mapping(given: dict[str, str], headers: list[str]) -> ColumnMap:
    """The user's `--map` options, checked against the table."""
    mapping: ColumnMap = {}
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
    named = [header for header in headers if meanings(header) or _is_bare(header, f"{DATE}|{CLOCK}|column")]
    return named + [header for pair in vague_pairs(headers) for header in pair]


def _is_bare(header: str, words: str) -> bool:
    return re.fullmatch(rf"({words})\d*", squashed(header)) is not None


def choose_mapping(
    given: ColumnMap, headers: list[str], cells: dict[str, Texts], remarks: Remarks
) -> ColumnMap:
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
    if mapping["departed"] and "handling_hours" not in given:
        # Other systems count only crane time as handling, whereas a ship holds its berth until it leaves.
        least_sure = -1 if mapping["berthed"] else 1
        found = [meaning for header in mapping["handling_hours"] for meaning in meanings(header)]
        if not any(meaning.field == "handling_hours" and meaning.rank <= least_sure for meaning in found):
            mapping["handling_hours"] = ()
    settle_quay_columns(mapping, set(given), headers, cells)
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
        names_a_berth = any(meaning.field == "berth" for meaning in meanings(header))
        if content == "nothing":
            # A vessel may be called `NA`.
            return field == "vessel" and bool((self.cells[header] != "").any())
        if field in QUAY_FIELDS:
            return folded(header) == field or holds(field, self.cells[header])
        if folded(header) == field or field not in (*TIME_FIELDS, "handling_hours"):
            return True
        if names_a_berth:
            return field in TIME_FIELDS and content == "moments" and _mostly_have_digits(values, 9)
        if field == "handling_hours":
            return content in ("clocks", "other") and _mostly_have_digits(values, 1)
        # Dates in a form that we cannot read are chosen too, so that their rows are rejected in the open.
        return content != "other" or (len(meanings(header)) == 1 and _mostly_have_digits(values, 6))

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


def _mostly_have_digits(values: list[str], digits: int) -> bool:
    return 2 * sum(len(re.findall(r"\d", value)) >= digits for value in values) >= len(values)
