"""Recognising what a header means."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import cache, lru_cache
from typing import NamedTuple

from scenarios.definition.call_log import LogOptions
from scenarios.files.cells import squashed, unaccented
from scenarios.files.times.zones import in_utc
from scenarios.files.units import UNITS
from scenarios.files.vocabulary import Vocabulary
from scenarios.logs.columns.other_words import OTHER_LABEL, OTHER_TIME, phrase, words_of
from scenarios.logs.columns.vocabulary import (
    ACTUAL,
    BESIDE_TIMES,
    PLANNED,
    TIME_FIELDS,
    VAGUE_END,
    VAGUE_START,
    WORDS,
)

_LONGEST_HEADER = 80
_MOST_WORDS = 10
_KNOWN_IN_PART = ("arrival", "anchored", "berthed", "departed", "vessel", "berth", "length_m", "draft_m")
_ENDINGS = ("name", "nm", "code", "cd", "id", "no", "nr", "m", "ft")
_AWEIGH = re.compile(r"\b(up|aweigh|weigh|heav|lev[ae]|susp|leav)")
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_ANY_UNIT = "|".join(UNITS.values())
_UNIT_OF_LENGTH = "|".join(UNITS[unit] for unit in ("m", "ft", "cm", "mm"))


class Meaning(NamedTuple):
    """One reading of a header. Of two readings for one field, the smaller is the better."""

    planned: bool
    rank: int
    utc: bool
    extra_letters: int
    field: str
    vague: bool = False
    """Whether it is a mere `Start` or `End`."""
    partial: bool = False
    """Whether only a part of the header is understood."""


@cache
def _pattern(field: str, words: str) -> re.Pattern[str]:
    if field in TIME_FIELDS:
        return re.compile(f"(?:{BESIDE_TIMES}){{0,4}}?(?P<core>{words})(?:{BESIDE_TIMES}){{0,4}}")
    if field == "handling_hours":
        return re.compile(f"(?:total)?(?P<core>{words})(?:time|duration)?(?:in|en)?(?:{_ANY_UNIT})?")
    if field in ("length_m", "draft_m"):
        return re.compile(f"(?P<core>{words})(?:in|en)?(?:{_UNIT_OF_LENGTH})?")
    return re.compile(f"(?P<core>{words})")


_CORES = {field: list(map(re.compile, ranked)) for field, ranked in WORDS.items()}
"""The whole patterns take long to compile, so each waits for a header that holds its words."""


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
    wordings = (text, _BRACKETS.sub("", text), *_BRACKETS.findall(text), *text.split(" / "))
    for wording in dict.fromkeys(wordings):
        if found := _meanings(WORDS, squashed(wording), text):
            # `Permit No. (Arrival)` is no arrival.
            rest = [word for word in words_of(text) if word not in words_of(wording)]
            return tuple(
                f for f in found if f.field not in TIME_FIELDS or not OTHER_TIME.search(phrase(rest))
            )
    return ()


@lru_cache(maxsize=4096)
def partial_meanings(header: str) -> tuple[Meaning, ...]:
    """The fields that a part of an unknown header names, as in `STOP_QUAY_ATA`, if the rest allows."""
    words = words_of(header)
    if meanings(header) or len(words) > _MOST_WORDS or len(header) > _LONGEST_HEADER:
        return ()
    for size in range(len(words), 0, -1):
        for at in range(len(words) - size + 1):
            key, before, after = "".join(words[at : at + size]), words[:at], words[at + size :]
            found = [one for one in _meanings(_KNOWN_IN_PART, key, key) if _is_telling(one, key)]
            if found:
                settled = (_in_context(one, before, after) for one in found)
                return tuple(one._replace(partial=True, utc=in_utc(header)) for one in settled if one)
    return ()


def _is_telling(meaning: Meaning, key: str) -> bool:
    """`Ship` in `Ship agent` tells too little, and so do `in`, `out` and `berth` of a time."""
    if meaning.field == "vessel":
        return meaning.rank == 0
    weak = {"arrival": 4, "berthed": 2, "departed": 4}
    return meaning.rank < weak.get(meaning.field, 3) and len(key) > 1


def _in_context(meaning: Meaning, before: list[str], after: list[str]) -> Meaning | None:
    rest = [*before, *after]
    others = {one.field for word in (*rest, "".join(before), "".join(after)) for one in meanings(word)}
    if meaning.field not in TIME_FIELDS:
        fits = meaning.field == "vessel" or all(word in _ENDINGS for word in after)
        unrelated = OTHER_LABEL.search(phrase([word for word in rest if word != "port"]))
        fits &= not others & {"berth", "handling_hours", "terminal"}
        return meaning if fits and not unrelated else None
    if OTHER_TIME.search(phrase(rest)) or (meaning.field == "anchored" and _AWEIGH.search(phrase(rest))):
        return None
    field = meaning.field
    if field == "arrival":
        field = "anchored" if "anchored" in others else "berthed" if "berth" in others else field
    if others & ({"anchored"} if field == "departed" else {"departed"}):
        return None
    planned = any(re.fullmatch(f"{PLANNED}|et[abd]", word) for word in rest)
    spelt = re.search(PLANNED, "".join(word for word in rest if not word.isascii()))
    # Leaving the berth comes before leaving the port.
    rank = 1 if "berth" in others else meaning.rank
    return meaning._replace(field=field, rank=rank, planned=meaning.planned or planned or bool(spelt))


def time_kind(header: str) -> str:
    """`actual` or `planned`, if the header says which its times are. `ETA/ATA` says neither."""
    words = words_of(header)
    actual = any(re.fullmatch(f"{ACTUAL}|at[abdsu]b?", word) for word in words)
    actual = actual or re.search(ACTUAL, "".join(word for word in words if not word.isascii())) is not None
    planned = any(one.planned for one in meanings(header) or partial_meanings(header))
    # Korean terminals write `berthing (planned)` over a column that holds either.
    return "" if actual == planned or "(예정)" in header else "actual" if actual else "planned"


def _meanings(fields: Iterable[str], key: str, header: str) -> tuple[Meaning, ...]:
    found = tuple(filter(None, (_meaning(field, key, header) for field in fields)))
    # `Desatraque` would also pass for `de atraque`: the time spelt most fully is meant.
    fewest = min((one.extra_letters for one in found if one.field in TIME_FIELDS), default=0)
    return tuple(one for one in found if one.field not in TIME_FIELDS or one.extra_letters == fewest)


def _meaning(field: str, key: str, header: str) -> Meaning | None:
    if key == field.replace("_", "") and key == squashed(header):
        return Meaning(False, -1, False, 0, field)
    for rank, core in enumerate(_CORES[field]):
        if core.search(key) and (match := _pattern(field, core.pattern).fullmatch(key)):
            whole = squashed(header)
            beside = whole.replace(match["core"], " ", 1)
            estimate = re.search(r"^et[abdsu]|(berth|port|pilot)et[ad]$", match["core"])
            planned = field in TIME_FIELDS and bool(
                estimate or re.search(PLANNED, beside.replace("timest", ""))
            )
            vague = WORDS[field][rank] in (VAGUE_START, VAGUE_END)
            return Meaning(planned, rank, in_utc(header), len(whole) - len(match["core"]), field, vague)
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
