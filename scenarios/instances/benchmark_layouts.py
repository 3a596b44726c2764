"""The two layouts of the public benchmark instances: Cordeau et al. (2005) and Kramer et al. (2019).

Both are whole numbers separated by white space, and start with the numbers of ships and berths. A Kramer file
without weights holds exactly as many numbers as a Cordeau file, so the lines tell them apart.
"""

import re
from pathlib import Path

import numpy as np

from optimizer.api import FORBIDDEN, NEVER, Problem, ProblemError
from optimizer.kernels.arrays import Integers
from terminal.errors import InputError

_KRAMER_FORBIDDEN = 99999
_CORDEAU_FORBIDDEN = 0
_OTHER_LAYOUTS = "Write a problem of any other layout as TOML or JSON."
_WHOLE_NUMBER = re.compile(r"[+-]?[0-9]{1,19}(\.0*)?")


class _Numbers:
    """The numbers of a file, taken block by block, each with its line."""

    def __init__(self, path: Path, text: str) -> None:
        self.path = path
        rows = [(line, row.split()) for line, row in enumerate(text.split("\n"), start=1)]
        self.line_lengths = [len(words) for _, words in rows if words]
        self.lines = [line for line, words in rows for _ in words]
        self.values = np.array([self._parse(line, word) for line, words in rows for word in words], np.int64)
        self.taken = 0

    def _parse(self, line: int, word: str) -> int:
        if not _WHOLE_NUMBER.fullmatch(word) or (value := int(word.partition(".")[0])) > NEVER:
            raise InputError(
                f"{self.path}, line {line}: {word[:30]!r} is not a whole number of up to 64 bits"
            )
        if value < 0:
            raise InputError(f"{self.path}, line {line}: {value} is negative")
        return value

    def left(self) -> int:
        return len(self.values) - self.taken

    def take(self, what: str, count: int) -> Integers:
        if count > self.left():
            raise InputError(
                f"{self.path}, line {self.lines[-1] if self.lines else 1}: the file ends early, after "
                f"{self.left()} of the {count} numbers for {what}"
            )
        self.taken += count
        return self.values[self.taken - count : self.taken]


def read_benchmark(path: Path, text: str) -> tuple[Problem, str]:
    """The problem in a file of either layout, and that layout's name if the lines do not bear it out."""
    numbers = _Numbers(path, text)
    ships, berths = numbers.take("the counts of ships and berths", 2).tolist()
    size = ships * berths + 2 * (ships + berths)
    layout, sure = _layout(numbers, ships, berths, size)
    try:
        arrays = (_cordeau if layout == "Cordeau" else _kramer)(numbers, ships, berths)
        if numbers.left():
            raise InputError(
                f"{path}, line {numbers.lines[numbers.taken]}: {numbers.left()} numbers too many for "
                f"{ships} ships and {berths} berths"
            )
    except InputError as error:
        raise InputError(
            f"{error}. The layouts tried are Cordeau's, with {size + 2:,} numbers, and Kramer's, with as "
            f"many or {ships:,} more; the file has {len(numbers.values):,}. {_OTHER_LAYOUTS}"
        ) from None
    try:
        return Problem(**arrays), "" if sure else layout
    except ProblemError as error:
        doubt = "" if sure else f". The file is assumed to be in {layout}'s layout. {_OTHER_LAYOUTS}"
        raise InputError(f"{path}: {error}{doubt}") from None


def _layout(numbers: _Numbers, ships: int, berths: int, size: int) -> tuple[str, bool]:
    """The likelier layout, and whether the lines have the lengths that it gives them."""
    lengths = numbers.line_lengths
    if size > 2 * numbers.left():  # cut short, or no instance at all; either reader will say where
        return "Kramer" if lengths[0] == 1 else "Cordeau", False
    body = lengths[2 if lengths[0] == 1 else 1 :]
    cordeau = body == ([ships] * berths + [2] * berths + [ships] * 2)[: len(body)]
    kramer = body == ([ships] + [berths] * (ships + 2) + [ships] * 2)[: len(body)]
    if cordeau != kramer:
        return "Cordeau" if cordeau else "Kramer", True
    if lengths[0] == 1 or numbers.left() == size + ships:
        return "Kramer", kramer
    if lengths[0] == 2:
        return "Cordeau", cordeau
    raise InputError(
        f"{numbers.path}, line {numbers.lines[0]}: cannot tell the layout. Put the counts of ships and "
        f"berths alone on the first line (Cordeau) or on the first two (Kramer). {_OTHER_LAYOUTS}"
    )


def _cordeau(numbers: _Numbers, ships: int, berths: int) -> dict[str, Integers]:
    handling = numbers.take("handling times", ships * berths).reshape(berths, ships).T
    hours = numbers.take("opening and closing times", 2 * berths)
    return {
        "handling": np.where(handling == _CORDEAU_FORBIDDEN, FORBIDDEN, handling),
        "opens": hours[0::2],
        "closes": hours[1::2],
        "arrival": numbers.take("arrivals", ships),
        "latest": numbers.take("latest departures", ships),
    }


def _kramer(numbers: _Numbers, ships: int, berths: int) -> dict[str, Integers]:
    arrays = {"arrival": numbers.take("arrivals", ships), "opens": numbers.take("opening times", berths)}
    handling = numbers.take("handling times", ships * berths).reshape(ships, berths)
    arrays["handling"] = np.where(handling == _KRAMER_FORBIDDEN, FORBIDDEN, handling)
    arrays["closes"] = numbers.take("closing times", berths)
    arrays["latest"] = numbers.take("latest departures", ships)
    if numbers.left():
        arrays["weight"] = numbers.take("weights", ships)
    return arrays
