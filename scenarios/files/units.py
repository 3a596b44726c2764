"""The names of units in many languages, as regular expressions over lower case without accents."""

import re

from scenarios.files.cells import unaccented

UNITS = {
    "m": "m|mt|mtrs?|meters?|metres?|metros?|米|м",
    "ft": "ft|feet|foot|pieds|pies",
    "cm": "cm|[cz]entimet(?:er|re|ro)s?|см",
    "mm": "mm|mill?imet(?:er|re|ro)s?",
    "h": "h|hrs?|hours?|heures?|horas?|std|stunden|시간|小时|時間",
    "min": "mins?|minutes?|minutos?|minuten|분|分钟|分",
    "d": "d|days?|jours?|dias?|tage?|일|天",
    "s": "s|secs?|seconds?",
}


def unit_of(header: str) -> str | None:
    """The unit with which a header ends, as a key of `UNITS`."""
    words = re.findall(r"[^\W\d_]+", unaccented(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)))
    return unit_named(words[-1]) if words else None


def unit_named(word: str) -> str | None:
    """The key of `UNITS` for a word such as `feet`."""
    return next((unit for unit, names in UNITS.items() if re.fullmatch(names, word)), None)
