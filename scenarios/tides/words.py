"""The words in the headers of tide tables, as regular expressions over lower case without accents."""

import re

from scenarios.files.cells import unaccented
from scenarios.files.units import unit_named
from scenarios.files.vocabulary import Vocabulary

TIME = (
    r"\w*(date|time|zeit|tijd|datum)\w*|t|dt|when|hours?|hhmm|heures?|horas?|horario|ora|fecha|data|tid|saat"
    r"|utc|gmt|время|дата|\w*(시각|시간|일시|날짜|时间|時間|時刻|日期|日時)\w*"
)
HEIGHT = (
    r"\w*(height|level|hoehe|hohe|hoogte|wasserstand|waterstand|numeriekewaarde)\w*|tides?|pred(ict\w+)?|v|ht|hgt"
    r"|wl|value|elev(ation)?|verified|preliminary|observ\w+|measured|hauteurs?|niveau|altura|nivel|mare[ae]?"
    r"|altezza|livello|pegel|meting|waarde|valeur|vannstand|aslv\w+|высота|уровень|\w*(조위|潮位|潮高|水位)\w*"
)
HIGH = r"high|hw|hoch\w*|hoog\w*|pm|pleine|pleamar|preia|만조|高潮|満潮"
LOW = r"low|lw|nw|niedrig\w*|laag\w*|bm|basse|bajamar|baixa|간조|低潮|干潮"
OTHER = (
    r"(sun|moon)(rise|set|phase)?|(sonnen|mond)(auf|unter|ph)\w+|soleil|lune|(coef|resid|temperat|alfanum)\w*"
    r"|sigma|flags?|quality|temp|wind|speed|pressure|current|slack|knots|duration"
    r"|range|surge|id|latitude|longitude|lon"
)
DATE_PARTS = (
    r"year|yr|yy(yy)?|jahr|jaar|annee|ano|anno|年|년",
    r"month|mo|mon|mm|monat|maand|mois|mes|mese|月|월",
    r"day|dy|dd|tag|dag|jour|dia|giorno|日|일",
)
MINUTE = r"min(ute)?s?|mi|mn"


def words_of(text: str) -> list[str]:
    """The words of a header, however they are joined."""
    return re.findall(r"[^\W\d_]+", unaccented(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))


def says(header: str, pattern: str) -> bool:
    """Whether any word of a header is one of these."""
    return any(re.fullmatch(pattern, word) for word in words_of(header))


def unit_in(header: str) -> str | None:
    """The unit of length that a header names."""
    units = (unit_named(word) for word in words_of(re.sub(r"(?i)h+:mm|\b[ap]\.m\b", "", header)))
    return next((unit for unit in units if unit in ("m", "cm", "mm", "ft")), None)


def _knows(cell: str) -> bool:
    return len(cell) <= 60 and (says(cell, "|".join((TIME, HEIGHT, *DATE_PARTS))) or bool(unit_in(cell)))


VOCABULARY = Vocabulary("tide table", "reading", _knows)
