"""Recognising what a header means."""

import re
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from scenarios.definition.call_log import LogOptions
from scenarios.files.cells import squashed, unaccented
from scenarios.files.times.zones import in_utc
from scenarios.files.units import UNITS
from scenarios.files.vocabulary import Vocabulary
from scenarios.logs.columns.vocabulary import BESIDE_TIMES, PLANNED, TIME_FIELDS, WORDS

_LONGEST_HEADER = 80
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_ANY_UNIT = "|".join(UNITS.values())


class Meaning(NamedTuple):
    """One reading of a header. Of two readings for one field, the smaller is the better."""

    planned: bool
    rank: int
    utc: bool
    extra_letters: int
    field: str


def _pattern(field: str, words: str) -> re.Pattern[str]:
    if field in TIME_FIELDS:
        return re.compile(f"(?:{BESIDE_TIMES}){{0,4}}?(?P<core>{words})(?:{BESIDE_TIMES}){{0,4}}")
    if field == "handling_hours":
        return re.compile(f"(?:total)?(?P<core>{words})(?:time|duration)?(?:in|en)?(?:{_ANY_UNIT})?")
    if field in ("length_m", "draft_m"):
        return re.compile(f"(?P<core>{words})(?:in|en)?(?:{_ANY_UNIT})?")
    return re.compile(f"(?P<core>{words})")


_PATTERNS = {field: [_pattern(field, words) for words in ranked] for field, ranked in WORDS.items()}


def likeness(name: str, header: str) -> float:
    """From 0 for nothing in common to 1 for the same."""
    return SequenceMatcher(None, squashed(name), squashed(header)).ratio()


@lru_cache(maxsize=4096)
def meanings(header: str) -> tuple[Meaning, ...]:
    """The fields that a header may name. `Berth time` names several: its cells then decide."""
    if len(header) > _LONGEST_HEADER:
        return ()
    text = unaccented(header)
    # Brackets hold a part of the name, a unit, or the name again; a slash parts two languages.
    for wording in (text, _BRACKETS.sub("", text), *_BRACKETS.findall(text), *text.split(" / ")):
        found = tuple(filter(None, (_meaning(field, squashed(wording), text) for field in WORDS)))
        if found:
            # `Desatraque` would also pass for `de atraque`: the time spelt most fully is meant.
            fewest = min((one.extra_letters for one in found if one.field in TIME_FIELDS), default=0)
            return tuple(one for one in found if one.field not in TIME_FIELDS or one.extra_letters == fewest)
    return ()


def _meaning(field: str, key: str, header: str) -> Meaning | None:
    if key == field.replace("_", "") and key == squashed(header):
        return Meaning(False, -1, False, 0, field)
    for rank, pattern in enumerate(_PATTERNS[field]):
        if match := pattern.fullmatch(key):
            whole = squashed(header)
            beside = whole.replace(match["core"], " ", 1)
            estimate = re.search(r"^et[abdsu]|(berth|port|pilot)et[ad]$", match["core"])
            planned = field in TIME_FIELDS and bool(
                estimate or re.search(PLANNED, beside.replace("timest", ""))
            )
            return Meaning(planned, rank, in_utc(header), len(whole) - len(match["core"]), field)
    return None


def log_vocabulary(options: LogOptions) -> Vocabulary:
    """What marks the header of a call log: the names of its fields, and the headers that the user gave."""
    given = [*options.map.values(), *options.where]
    return Vocabulary(
        table="call log",
        row="call",
        knows=lambda header: bool(meanings(header)),
        given=frozenset(squashed(part) for header in given for part in (header, *header.split("+"))) - {""},
    )
