"""The words found in dates, in lower case and without accents."""

_MONTHS = (
    "january janvier enero janeiro gener gennaio januari janner ocak январь января",
    "february fevrier febrero fevereiro febrer febbraio februari subat февраль февраля",
    "march mars marzo marco marz maerz mrz maart mrt maret mart март марта",
    "april avril abril aprile nisan апрель апреля",
    "may mai mayo maio maig maggio mei maj mayis май мая",
    "june juin junio junho juny giugno juni haziran июнь июня",
    "july juillet julio julho juliol luglio juli temmuz июль июля",
    "august aout agosto augustus augusti agustus agustos август августа",
    "september septembre septiembre setembro setembre settembre eylul сентябрь сентября",
    "october octobre octubre outubro ottobre oktober ekim октябрь октября",
    "november novembre noviembre novembro kasim ноябрь ноября",
    "december decembre diciembre dezembro desembre dicembre dezember desember aralik декабрь декабря",
)
_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday lundi mardi mercredi jeudi vendredi samedi "
    "dimanche lunes martes miercoles jueves viernes sabado domingo montag dienstag mittwoch donnerstag "
    "freitag samstag sonntag segunda terca quarta quinta sexta"
)
_FILLERS = (
    "t at of st nd rd th de del a as las um uhr le er h hr hrs hs hours lt l local г "
    "년 월 일 시 분 초 화 수 목 금 토 年 月 日 时 時 分 秒 火 水 木 金 土"
)

MORNING = frozenset({"am", "오전", "上午", "午前"})
AFTERNOON = frozenset({"pm", "오후", "下午", "午後"})

ZONE_HOURS = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2,
    "eest": 3, "msk": 3, "sast": 2, "wib": 7, "sgt": 8, "hkt": 8, "kst": 9, "jst": 9, "awst": 8,
    "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13, "brt": -3, "est": -5, "edt": -4, "cdt": -5,
    "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
}  # fmt: skip
# These name different zones in different countries. Some are settled by the name used in the other season.
SETTLED_BY = {"cst": ("cdt", -6), "bst": ("gmt", 1), "ast": ("adt", -4), "adt": ("ast", -3)}
ZONES = frozenset({*ZONE_HOURS, *SETTLED_BY, "ist", "gst", "ict", "myt", "pht", "pkt", "wat", "eat"})


def _by_abbreviation() -> dict[str, int]:
    months: dict[str, set[int]] = {}
    for month, names in enumerate(_MONTHS, 1):
        for name in names.split():
            for length in range(3, len(name) + 1):
                months.setdefault(name[:length], set()).add(month)
    return {word: min(found) for word, found in months.items() if len(found) == 1}


MONTHS = _by_abbreviation()
IGNORED = frozenset(_FILLERS.split()) | {day[:length] for day in _WEEKDAYS.split() for length in range(2, 11)}
