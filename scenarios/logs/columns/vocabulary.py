"""The words that ports use in their headers.

Each entry is a regular expression over a header in lower case without accents, spaces or punctuation.
A field's entries run from the surest to the least sure.
"""

TIME_FIELDS = ("arrival", "anchored", "berthed", "departed", "latest_departure")
POSITION_PAIRS = (("from_m", "to_m"), ("from_bollard", "to_bollard"), ("from_module", "to_module"))
"""The ways to tell where a ship lay. The first of a pair may hold both ends, as a range."""
MOVE_PARTS = ("discharged", "loaded", "shifted")
QUAY_FIELDS = (*(field for pair in POSITION_PAIRS for field in pair), "moves", *MOVE_PARTS, "cranes")
VAGUE_ENDS = (
    ("f", "e"), ("from", "to"), ("start", "end"), ("fore", "aft"), ("fwd", "aft"), ("von", "bis"),
    ("van", "tot"), ("de", "a"), ("desde", "hasta"), ("de", "ate"), ("da", "a"), ("inicio", "fin"),
    ("inicio", "fim"), ("debut", "fin"),
)  # fmt: skip
"""Headers that are metre marks only if their numbers lie a ship's length apart."""

VAGUE_START = "start(ed)?|beginn?|from|debut|inicio?|inizio|desde|von|начало|시작|开始|開始"
VAGUE_END = "end(ed|e)?|finish(ed)?|until|to|fin|fim|fine|termino|hasta|bis|einde?|окончание|종료|结束|終了"
"""The start and end of something: of the stay, but as well of cargo work or of a record."""

_BERTH = "(berth|quay|dock|pier|wharf|jetty)"
_AT_BERTH = "(berth(ing)?|moor(ing)?|quay|dock(ing)?|pier|wharf|jetty|alongside)"
_ROADS = "(port|pilots?(station|boarding(place|ground))?|pbp|ps|roads|portlimits?)"
_ANCHORAGE = "anchor(age|ed|ing)?"
_BOW = "bow|fore|fwd|forward|head|proa|proue|prua|bug|boeg|선수|船首|船头|艏"
_STERN = "stern|aft|popa|poupe|poppa|heck|hek|선미|船尾|艉"
_FROM = f"from|start|begin|first|von|van|de|desde|inicio|inicial|debut|da|시작|起始?|开始|{_BOW}"
_TO = f"to|end|last|bis|tot|a|ate|hasta|fin|fim|final|종료|끝|终止|止|结束|{_STERN}"
_MARK = (
    "(berth|quay|wharf)?(met(er|re)s?(marks?)?|marks?|pos(ition)?|posicion|posicao|posizione|positie|metros?"
    "|metraje|metragem|chainage|pm|위치|位置|米数|尺码)"
)
_BOLLARD = (
    "(bollards?|bitts?|poller|bolders?|bolardos?|norays?|norais|cabecos?|bitt[ae]"
    "|비트|계선주|缆桩|ビット)(no|nr)?"
)
_MODULE = "(moll|quay|berth)?(modul[eo]?s?|moduli)"
_BOXES = "(moves?|mvs|containers?|cntrs?|boxes|units|qty|count|수량|물량|箱量|箱数|本数)"
_IN_METRES = "(in|en)?(m|ft|met(er|re)s|feet)?"


def _end(side: str, mark: str) -> str:
    return f"(({side})({mark})|({mark})(de)?({side})){_IN_METRES}"


WORDS: dict[str, tuple[str, ...]] = {
    "arrival": (
        "arrival",
        f"{_ROADS}(arrival|arrived|entry|in)|(arrival|arrived|[ae]ta|entry|entered)(at|in)?{_ROADS}|entree(au|du)?port|(llegada|entrada|chegada)(al?|ao|no|en|na)?(puerto|porto|barra)|eosp|endofseapassage",
        "[ae]ta|arrived?|arrivals|arr|arrivee|llegada|arribo|chegada|arribada|arrivo|ankunfts?|aankomst|varis|gelis|ankomst|kedatangan|tiba|przybyci[ae]|wejsci[ae]|saapuminen|saapumis|sosire|dolazak|الوصول|прибытие|прибытия|приход|прихода|αφιξη|αφιξης|입항|도착|到港|抵港|进港|進港|入港|到达|到着|着港",
        "nor(tendered)?|noticeofreadiness|entry|entree|entrada|einlauf(en)?",
        "pob|pilotonboard|(came)?in",
        VAGUE_START,
    ),
    "anchored": (
        f"{_ANCHORAGE}(arrival|in|start|entry|from|down|drop(ped)?|[ae]ta)?|drop(ped)?anchor"
        f"|(arrival|arrived|[ae]ta)(at)?{_ANCHORAGE}|(entree|arrivee)?(au|en|sur)?(mouillage|rade)"
        "|(inicio|entrada)?(fondeo|fondeig|fundeio|fundeadouro)|(arrivo)?(in)?rada|demirleme|labuh|reede"
        "|투묘|묘박|抛锚|锚泊|[到抵]?锚地?|下錨|投錨",
    ),
    "berthed": (
        "berthed",
        f"[ae]tb|berthing|{_AT_BERTH}(arrival|entry|in|start|begin|on|from|[ae]ta)|tiedup|(arrival|arrived|[ae]ta|on|start)(at|on)?{_BERTH}|allfast|alllinesfast|madefast|alongside|moored|mooring|docked|docking|accostage|amarrage|miseaquai|arrivee(a|au)?(quai|poste)|(inicio)?(atraque|atracada|atracacao|atracament)|amarre|ormeggio|attracco|anlegen?|angelegt|festgemacht|afgemeerd|aanmeren|yanasma|sandar|tambat|cumowani[ae]|zacumowani[ae]|fortoy(d|ning)|fortojning|acostare|capcau|capcang|aanmeer|aanleg|постановка(кпричалу)?|προσδεση|الرسو|швартовк[аи]|접안|靠泊|靠港|靠岸|着岸|接岸",
        f"firstline(ashore)?|{_BERTH}",
    ),
    "departed": (
        "departed",
        f"(un|de)(berth|moor|dock)(ed|ing)?|[ae]tub?|{_AT_BERTH}(departure|exit|out|end|off|to|until|[ae]td)"
        f"|(departure|departed|[ae]td|off|left|end)(from)?{_BERTH}|castoff|lastline(off)?|allclear|letgo"
        "|(app|appareillage|depart)(du)?(quai|poste)|desatraque|desatracada|desatracacao|finatraque|desamarre"
        "|disormeggio|odcumowani[ae]|ontmeren|roicau|ablegen?|abgelegt|отшвартовк[аи]|이안|离泊|離泊|離岸",
        "[ae]td|departures?|departs?|dep|sail(ed|ing)?|[ae]ts|appareillage|salida|zarpe|saida|partida|sortida"
        "|partenza|abfahrts?|vertrek|kalkis|ayrilis|ayrilma|avgang|afgang|berangkat|keberangkatan|wyjsci[ae]"
        "|lahto|plecare|odlazak|roicang|المغادرة|desamarracao|largada"
        "|отход|отхода|отправление|убытие|αναχωρηση|αναχωρησης|출항|离港|離港|出港|开航",
        "port(departure|exit|out)|(departure|[ae]td|appareillage|sortie)(from|du)?port|exit|sortie|auslauf(en)?",
        "left|out",
        VAGUE_END,
    ),
    "latest_departure": ("latestdeparture|departuredeadline|mustleaveby|mustsailby",),
    "handling_hours": (
        "handling",
        f"(time|hours)?(at)?{_BERTH}(stay|duration|occupancy)?|(time|hours)?alongside|service(time|duration|hours)|(sejour|duree)(a)?quai|liegezeit|在泊|靠泊时长",
        "stay|duration|duree|duracion|estadia|(operations?|work(ing)?)(time|duration|hours)",
    ),
    "vessel": (
        "(vessel|ship|vsl|ves|boat)s?(name|nm)|nameof(the)?(vessel|ship)|nom(du|de)?(navire|vaixell)|vaixellnom|nombre(del?)?(la)?(buque|nave|barco)|buquenombre|nome(d[oa]|della)?(navio|nave|embarcacao)|schiffsname|scheepsnaam|gemiadi|namakapal|nazwastatku|tentau|(fartygs|skips|skibs)na[mv]n|aluksennimi|ονομαπλοιου|اسمالسفينة|(название|наименование)судна|선명|선박명|모선명|(英文|中文|本)?船名|船舶名称",
        "vessels?|ships?|vsl|mv|navire|buque|barco|(moto)?nave|navio|embarcacao|vaixell|schiff|schip|gemi|kapal|fartyg|skip|skib|alus|statek|fartoy|nava|brod|tau|السفينة|судно|πλοιο|선박|모선|船舶",
        "(vessel|ship|vsl)(name)?(and)?voy(age)?(no)?|船名航次|name|nom|nombre|nome|naam",
        "(vessel|ship|vsl)(id|code)|(vessel|ship|nod[oe])?(imo|mmsi)(no|number)?|callsign",
    ),
    "call": (
        "call",
        "(port|vessel|ship)?(call|visit)(id|no|nr|num|number|ref|reference|code|key)|portcall|(vessel)?visit|vcn"
        "|(n|no|num|numero|id)?(de|d)?escal[ae](num|id)?|idatracacao|모선항차",
    ),
    "berth": (
        "berth",
        "(assigned|allocated|actual)?berth(no|nr|num|number|id|name|code|used|assigned|allocated)?"
        "|poste(d?accostage|aquai)?|atraque|berco|sitio|liegeplatz|ligplaats"
        "|ormeggio|accosto|причал|선석|접안선석|泊位|靠泊泊位|バース",
        "(quay|pier|wharf|dock|jetty)(no|nr|number|id|name|code)?|quai|muelle|moll(codi|nom)?|cais|banchina|kai|kade|kaj|rihtim|iskele|dermaga|nabrzeze|laituri|dana|cau(ben|cang)|الرصيف|岸壁",
        "terminalberth|berthterminal",
    ),
    "terminal": (
        "terminal",
        "terminal(name|nom|nombre)|(nom|nombre|nome)(d[ueo]l?)?terminal|терминал|터미널|부두|码头|碼頭|ターミナル",
        "terminal(id|code|codi)|facility",
    ),
    "class": (
        "(ship|vessel|vsl)(type|category)(name)?|typeof(ship|vessel)|type(de|du)?navire|vaixelltipus"
        "|tipo(de|di)?(buque|nave|navio|barco)|schiffstyp|scheepstype|gemitipi|типсудна|선종|선박종류|船型|船種|船舶类型",
        "(ship|vessel|size)?class",
    ),
    "length_m": (
        "(vessel|ship|vsl)?(loa|length(overall)?|overalllength)|longueur(ht|horstout)?|eslora(total)?|comprimento|lunghezza|(schiffs)?la?e?nge|lengte|boy|panjang|dlugosc|длина|전장|선박길이|船长|船長|全長|总长",
    ),
    "draft_m": (
        "(vessel|ship|vsl|max|maximum)?(draft|draught)(max)?|tirantd?eau|calado(max|maximo)?|calat|pescaggio"
        "|tiefgang|diepgang|zanurzenie|осадка|흘수|吃水|喫水",
        "(arrival|arr)(draft|draught)|(draft|draught)(on)?(arrival|arr|in)",
    ),
    "weight": ("(priority)?weight",),
    "from_m": (_end(_FROM, _MARK), f"({_FROM})(m|ft)|({_BOW}|{_MARK}){_IN_METRES}"),
    "to_m": (_end(_TO, _MARK), f"(to|end|bis|tot|hasta)(m|ft)|({_STERN}){_IN_METRES}"),
    "from_bollard": (_end(_FROM, _BOLLARD), f"{_BOLLARD}(range)?"),
    "to_bollard": (_end(_TO, _BOLLARD),),
    "from_module": (_end(_FROM, _MODULE), _MODULE),
    "to_module": (_end(_TO, _MODULE),),
    "moves": (
        "(total|ttl|noof|numberof|actual)?(container|cntr|crane|box)?(moves|mvs|lifts)(total|count)?|movecount",
        "(total)?(de)?(movimientos|movimentos|mouvements|movimenti|bewegungen)|(planned|est|estimated)moves"
        "|(total|noof)(containers|boxes)|총물량|작업량|总箱量|作业箱量",
    ),
    "discharged": (
        f"{_BOXES}?(discharged?|discharging|disch?|dsch|unload(ed|ing)?|imports?|descargas?|desembarque"
        f"|dechargement|debarquement|sbarco|loschen|lossen|tahliye|bongkar|выгрузка|양하|卸船?|揚げ?){_BOXES}?",
    ),
    "loaded": (
        f"{_BOXES}?(load(ed|ing|s)?|exports?|cargas?|embarque|chargement|embarquement|imbarco|laden|yukleme"
        f"|muat|погрузка|적하|선적|装船?|積み?){_BOXES}?",
    ),
    "shifted": (f"(shift(s|ed|ing)?|sh|restows?|remociones|remocao|remocoes|이적|시프트|倒箱){_BOXES}?",),
    "cranes": (
        "(noof|numberof|num|nb|n|no)?(de)?(quay|sts|gantry)?(cranes?|qcs?|sts|gangs|gruas|grues|portiques|gru"
        "|guindastes|porteineres|krane|kranen|크레인|岸桥|桥吊)(count|used|assigned|deployed|qty|수|대수|数量?)?",
    ),
    "status": ("(call|visit|vessel)?(status|state|phase)|statut|etat|estado|situacao|상태|状态",),
}

PLANNED = (
    "estimated|estimate|est|expected|exp|planned|plan|scheduled|sched|proforma|requested|forecast|predicted"
    "|prevue?|estimee?|previst[ao]|previsao|prevision|prev|estimad[ao]|programad[ao]|stimat[ao]|geplante?"
    "|voraussichtliche?|erwartete?|soll|verwachte?|geplande?|beraknad|forventet|planlagt|planerad|arvioitu"
    "|tahmini|planlanan|rencana|estimasi|planowan[aey]|dukien|план(овая|овое|овыи)?|ожидаем(ая|ое|ыи)"
    "|예정|预计|计划|預計|預定|予定"
)
ACTUAL = (
    "actual|act|reale?|reel(le)?|efetiv[ao]|efectiv[ao]|effective|effettiv[ao]|realizad[ao]|tatsachliche?|ist"
    "|werkelijke?|faktisk|verklig|toteutunut|gerceklesen|realisasi|aktual|rzeczywist[aey]|thucte"
    "|факт(ическ(ая|ое|ии))?|실제|实际|實際|実績"
)
DATE = (
    "date|day|dt|jour|fecha|dia|data|datum|tarihi?|tanggal"
    "|tgl|dato|pvm|ngay|ημερομηνια|дата|일자|날짜|일|日期|日付|日"
)
CLOCK = (
    "time|hour|tm|heure|hora|ora|uhrzeit|zeit|tijd|saati?|zamani|jam|waktu"
    "|tid|aika|czas|godzina|gio|thoigian|ωρα|время|시간|시각|时间|時間|時刻"
)
BESIDE_TIMES = (
    f"{DATE}|{CLOCK}|{PLANNED}|{ACTUAL}|timestamp|stamp|ts|dttm|dtm|일시|日時"
    "|local|lt|utc|gmt|vessel|ship|vsl|of|at|and|de|del|da|di|du|d|et|y|e|f|h"
)
CANCELLED = "cancel|annul|anul|omit|storn|취소|取消"
"""A status."""
