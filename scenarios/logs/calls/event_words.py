"""What the cells of a log with a row for each event say happened.

The words are regular expressions over lower case without accents, spaces or punctuation. Any header that is
known to name a time, such as `All fast` or `ATD`, names an event too.
"""

import re
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from scenarios.files.cells import squashed
from scenarios.logs.columns import vocabulary
from scenarios.logs.columns.headers import meanings


class Kind(IntEnum):
    """In the order in which events of one moment happen."""

    ARRIVAL = 0
    BERTHING = 1
    SHIFT = 2
    DEPARTURE = 3
    OTHER = 4


class Label(NamedTuple):
    kind: Kind
    planned: bool = False


START = f"({vocabulary.VAGUE_START})"
END = f"({vocabulary.VAGUE_END})"
PLANNED = f"{vocabulary.PLANNED}|pln|req"
ACTUAL = vocabulary.ACTUAL
AT_BERTH = "brth|berth|quay|alongside"
OFF_BERTH = "pbpl|anch|anchorage(area)?|anchoringarea|pilot(station|boarding(place|area))?|port(area)?|sea"

_WORDS = {
    # The pilot boards on the way out too, and work starts and ends while the ship stays.
    Kind.OTHER: f"pob|pilot(onboard|boarded|off|away)|{START}|{END}",
    Kind.ARRIVAL: "a|i|in|arri?|arrv|arv|inbound|inwards?|incoming|arriving|enter(ed)?|entering|atanchor"
    "|arrivee?|llegad[ao]|llego|fondead[ao]|fundead[ao]|chegou|arrivat[ao]|angekommen"
    "|eingelaufen|eingehend|aangekomen|inkomend|geldi|giris|masuk|прибыло?|заход|입항완료|入港済",
    Kind.BERTHING: "b|ber|bth|brth|atberth|onberth|accostee?|amarree?|aquai|atracad[ao]|atraco|amarrad[ao]"
    "|atracou|ormeggiat[ao]|attraccat[ao]|yanasti|ошвартовано?|접안완료",
    Kind.SHIFT: "(berth)?(shift|shifted|shifting)(berth|to)?|move|moved|removal|warp(ed|ing)?|berthchange"
    "|dehalage|changementdeposte|cambiode(atraque|muelle)|enmendada|mudanca(deberco)?|spostamento"
    "|verholen|verholung|verhalen|перешвартовка|이선|移泊|シフト",
    Kind.DEPARTURE: "d|o|out|depa|dept|dpt|sld|outbound|outwards?|outgoing|departing|leaving|left|exited"
    "|partie?|appareillee?|salid[ao]|salio|zarpad[ao]|zarpo|desatracad[ao]|desatracou|saiu|partit[ao]"
    "|abgefahren|ausgelaufen|ausgehend|vertrokken|uitgaand|ayrildi|cikis|keluar|убыло?|выход|출항완료",
}
_KINDS = {
    "arrival": Kind.ARRIVAL,
    "anchored": Kind.ARRIVAL,
    "berthed": Kind.BERTHING,
    "departed": Kind.DEPARTURE,
}
_CODE = re.compile(r"([aerp])t([abdsu])(berth|pbp|pilotboardingplace|port|anchorage)?")
_SUBJECT = re.compile(r"^(vessel|ship|vsl|navire|buque|navio|nave|schiff)(has)?|(event|completed?)$")


def is_word(words: str, cell: str) -> bool:
    """Whether a cell is one of these words."""
    return re.fullmatch(words, squashed(cell)) is not None


@lru_cache(maxsize=4096)
def label_of(cell: str) -> Label:
    """The event that a cell names. A number before the name, as in `20 - Berthed`, is passed over."""
    key = _SUBJECT.sub("", squashed(cell).lstrip("0123456789"))
    if code := _CODE.fullmatch(key):
        return Label(_coded(code[2], code[3]), planned=code[1] != "a")
    for kind, words in _WORDS.items():
        if re.fullmatch(words, key):
            return Label(kind)
    found = [meaning for text in (cell, key) for meaning in meanings(text) if meaning.field in _KINDS]
    return Label(_KINDS[found[0].field], found[0].planned) if found else Label(Kind.OTHER)


def _coded(letter: str, place: str | None) -> Kind:
    """The event of a code such as `ATD Berth`, by its last letter and its place."""
    if letter == "b" or (letter, place) == ("a", "berth"):
        return Kind.BERTHING
    if letter == "a":
        return Kind.ARRIVAL
    return Kind.OTHER if place == "anchorage" else Kind.DEPARTURE
