"""The columns that could hold a field, going by their headers and the kind of their cells."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from scenarios.files.cells import Texts, folded, sample, squashed
from scenarios.files.times.parsing import Content, content_of
from scenarios.logs.columns.headers import Meaning, meanings, partial_meanings
from scenarios.logs.columns.quay_columns import holds, vague_pairs
from scenarios.logs.columns.vocabulary import CLOCK, DATE, QUAY_FIELDS, TIME_FIELDS

Parts = tuple[str, ...]
"""A header, or the headers of a date and its time of day."""

_CELLS_SEEN = 60
_NUMBER = re.compile(r"\s*\d+([.,]\d+)?\s*")


class Candidate(NamedTuple):
    parts: Parts
    meaning: Meaning


def headers_of_interest(top: dict[str, Texts]) -> list[str]:
    """The columns that may be chosen, given the top of each. Reading the others would only take time."""
    named = {meaning.field for header in top for meaning in meanings(header)}

    def may_serve(header: str) -> bool:
        return any(
            _may_be_times(top[header]) if meaning.field in TIME_FIELDS else meaning.field not in named
            for meaning in partial_meanings(header)
        )

    bare = f"{DATE}|{CLOCK}|column"
    wanted = [header for header in top if meanings(header) or _is_bare(header, bare) or may_serve(header)]
    return wanted + [header for pair in vague_pairs(list(top)) for header in pair]


def _may_be_times(cells: Texts) -> bool:
    return not any(0 < len(cell.strip()) < 4 and cell.strip().isalnum() for cell in cells[:20])


def _is_bare(header: str, words: str) -> bool:
    return re.fullmatch(rf"({words})\d*", squashed(header)) is not None


@dataclass(frozen=True)
class Candidates:
    """All headers of a table, and the cells of those of interest."""

    headers: list[str]
    cells: dict[str, Texts]
    _values: dict[str, list[str]] = field(default_factory=dict)
    _contents: dict[str, Content] = field(default_factory=dict)

    def values(self, header: str) -> list[str]:
        """Some filled cells from all parts of a column."""
        if header not in self._values:
            self._values[header] = sample(self.cells[header], _CELLS_SEEN) if header in self.cells else []
        return self._values[header]

    def content(self, header: str) -> Content:
        if header not in self._contents:
            self._contents[header] = content_of(np.array(self.values(header), dtype=object))
        return self._contents[header]

    def is_numeric(self, header: str) -> bool:
        """Whether most cells are bare numbers, as serial dates are, but also tonnes and permits."""
        values = self.values(header)
        return 2 * sum(_NUMBER.fullmatch(value) is not None for value in values) > len(values)

    def is_bare_date(self, parts: Parts) -> bool:
        return len(parts) == 1 and self.content(parts[0]) != "moments"

    def date_first(self, parts: Parts) -> Parts:
        reverse = len(parts) == 2 and self.content(parts[0]) == "clocks" and self.content(parts[1]) == "days"
        return parts[::-1] if reverse else parts

    def for_field(self, name: str, taken: set[str]) -> list[Candidate]:
        """The likeliest by name first."""
        found = {
            header: meaning
            for header in self.headers
            if header in self.cells and header not in taken
            for meaning in meanings(header) or partial_meanings(header)
            if meaning.field == name and self._suits(meaning, header)
        }
        ranked = sorted(found, key=lambda header: (found[header].partial, found[header]))
        if name not in TIME_FIELDS:
            return [Candidate((header,), found[header]) for header in ranked]
        choices: dict[Parts, Meaning] = {}
        for header in ranked:
            if parts := self._with_partner(header, found):
                choices.setdefault(parts, found[header])

        def standing(one: Candidate) -> tuple[int, ...]:
            # A full time in the same column or the next beats a bare date of the same standing.
            meaning = one.meaning
            return meaning.vague, meaning.planned, meaning.partial, meaning.rank, self.is_bare_date(one.parts)

        return sorted((Candidate(*choice) for choice in choices.items()), key=standing)

    def _suits(self, meaning: Meaning, header: str) -> bool:
        name, values = meaning.field, self.values(header)
        if not values:
            # A vessel may be called `NA`.
            return name == "vessel" and bool((self.cells[header] != "").any())
        if folded(header) == name:
            return True
        if name in QUAY_FIELDS:
            return holds(name, self.cells[header])
        if name in ("length_m", "draft_m"):
            return not meaning.partial or self.is_numeric(header)
        if name not in (*TIME_FIELDS, "handling_hours"):
            return not 2 * sum(bool(re.search(r"\d[-/.]\d+[-/.]\d.*\d:\d\d", v)) for v in values) > len(
                values
            )
        content = self.content(header)
        others = {other.field for other in meanings(header)} - {name}
        if "berth" in others:
            return name in TIME_FIELDS and content == "moments" and _mostly_have_digits(values, 9)
        if name == "handling_hours":
            return content in ("clocks", "other") and _mostly_have_digits(values, 1)
        # Dates in a form that we cannot read are chosen too, so that their rows are rejected in the open.
        return content != "other" or (not others and not meaning.partial and _mostly_have_digits(values, 6))

    def _with_partner(self, header: str, found: dict[str, Meaning]) -> Parts:
        """The column with the one that completes it, where it holds only days or only times of day."""
        content = self.content(header)
        position = self.headers.index(header)
        kin = [other for other in found if found[other][:3] == found[header][:3]]
        kin.sort(key=lambda other: abs(self.headers.index(other) - position - 0.1))
        if content == "days":
            following = self.headers[position + 1 : position + 2]
            beside = [other for other in following if _is_bare(other, f"{CLOCK}|column")]
            clocks = [other for other in (*kin, *beside) if self.content(other) == "clocks"]
            return (header, *clocks[:1])
        if content == "clocks":
            shared = [other for other in reversed(self.headers[:position]) if _is_bare(other, DATE)]
            timed = any(":" in value for value in self.values(header)) and len(meanings(header)) == 1
            days = [other for other in (*kin, *(shared if timed else ())) if self.content(other) == "days"]
            return (days[0], header) if days else ()
        return (header,)


def _mostly_have_digits(values: list[str], digits: int) -> bool:
    return 2 * sum(len(re.findall(r"\d", value)) >= digits for value in values) >= len(values)
