"""Words by which a header shows that it is about something else than the field that it seems to name.

Each entry is a regular expression over the header's words, in lower case without accents, and matches from
the start of a word. Words of Chinese, Japanese and Korean match anywhere.
"""

import re

from scenarios.files.cells import unaccented

_PAPERS = (
    r"permit|licen[cs]|customs|clearance|declar|manifest|invoic|billing|paid|payment|document|booking|booked"
    r"|nominat|notif|approv|submit|regist|creat|updat|modif|chang|edit|record|insert|import|export|report|sync"
    r"|valid|expir|cancel|id\b|no\b|nr\b|num|ref|key\b|code|aduan|alfand|douan|zoll|dogan|factur|fatur|solicit"
    r"|autoriz|despach|cadastr|criac|creac|actualiz|atualiz|alterac"
    r"|mise a jour|saisie|erstell|geandert|aggiorn"
    r"|тамож|создан|обновл|등록|수정|신고|허가|申报|更新|创建|登録|許可"
)
_CARGO = (
    r"cut ?off|closing|close|deadline|receiv|return|erd\b|free ?time|gate|yard|stack"
    r"|cargo|reefer|haz|vgm|truck"
    r"|rail|train|work|oper|ops\b|labou?r|gang|crane|lift|commenc|complet|load|disch|lash|hose|bunker|inspect"
    r"|survey|cierre|corte|carga|descarga|recep|trabaj|trabalh|faena|cloture|limite|travail|charg|decharg"
    r"|ladeschluss|annahme|arbeit|umschlag|sluiting|chiusura|lavor|груз|работ"
    r"|마감|반입|작업|하역|양하|적하|截|作业|开工|完工|进箱|荷役|搬入|カット"
)
_ELSEWHERE = (
    r"prev\b|previous|prior\b|next|last (port|call|berth)|origin\b|destin|anterior|proxim|siguiente|procedenc"
    r"|preceden|suivant|provenance|vorherig|nachst|vorige|volgende|built|build|전출항|차항|上一|下一|前港|次港"
)
_REMARKS = (
    r"remark|comment|note|reason|descr|observ|motiv|bemerk|opmerk|status|state\b|estado|type|tipo|typ\b|kind"
    r"|side|lado|banda|bordo|user|비고|备注|備考"
)
_CARRIERS = (
    r"carrier|(ship ?|shipping )?line(s|r)?\b|(vessel )?operator|owner"
    r"|naviera|armador|armateur|armatore|linea"
    r"|compagnie|reederei|rederij|линия|선사|船公司|船社"
)
_PARTICULARS = (
    r"agen|consign|flag|bandera|bandeira|pavillon|master|captain|pilot|tug|port\b|puerto|porto|countr|service"
    r"|route|voy|viaje|viagem|commodit|customer|client|항로|항차|航次|航线|代理"
)
_MEASURES = (
    r"air\b|depth|length|capacity|max|limit|allow|permi|fee|rate|occup|util|product|window|from\b|to\b"
)


def _finder(*words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-zа-я])(?:{'|'.join(words)})")


OTHER_TIME = _finder(_PAPERS, _CARGO, _ELSEWHERE)
"""A time, or a number, that is not the ship's coming or going at this port."""
OTHER_LABEL = _finder(_CARGO, _ELSEWHERE, _REMARKS, _CARRIERS, _PARTICULARS, _MEASURES)
"""Something about a ship or a berth other than its name or size."""
CARRIER = re.compile(rf"(?:{_CARRIERS})(?: (?:name|code|scac))?")

_WORD = re.compile(r"[\u3040-\u9fff\uac00-\ud7af]|[^\W\d_\u3040-\u9fff\uac00-\ud7af]+")


def words_of(header: str) -> list[str]:
    """The words of `STOP_QUAY_ATA` or `stopQuayATA`. A script without spaces gives its characters."""
    return _WORD.findall(unaccented(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header)))


def phrase(words: list[str]) -> str:
    """The words as the expressions above expect them."""
    return re.sub(r"(?<=[\u3040-\ud7af]) (?=[\u3040-\ud7af])", "", " ".join(words))
