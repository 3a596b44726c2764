"""The words that only line-ups use: further headers, the status of a call, and yes or no.

Each is a regular expression over text in lower case without accents, spaces or punctuation.
"""

import re
from typing import Literal

from scenarios.files.cells import says_nothing, squashed, unaccented
from scenarios.logs.columns.vocabulary import CANCELLED

HEADERS = {
    "locked": "(is)?(lock(ed)?|fixed|pinned|frozen)|verrouillee?|bloquead[ao]|fij[ao]"
    "|gesperrt|고정|锁定|固定",
    "imo": "(vessel|ship)?imo(no|nr|number)?",
    "most_cranes": "(most|max|maximum)cranes",
    "planned_at": "plannedat",
    "has_eta": "haseta",
    "dcsa": "dcsa",
}
"""`planned_at` marks a plan of ours, and says when it was made. Only such a plan has `has_eta`,
and `dcsa`, which holds `EventLinks` as JSON."""

Status = Literal["", "due", "arrived", "alongside", "sailed", "cancelled"]
"""`arrived` is in port: some terminals mean alongside by it, others at anchor."""

_STATUS: dict[Status, str] = {
    "due": "plan(ned)?|expected|scheduled|due|announced|inbound|enroute|underway|atsea|proforma|notarrived"
    "|delayed|waiting(forberth)?|(at)?anchor(ed|age)?|prevue?|attendue?|enrade|previst[ao]|esperad[ao]"
    "|programad[ao]|fondead[ao]|fundead[ao]|geplant|erwartet|verwacht|(입항|접안)?예정|계획|대기|计划|预计|锚泊|予定",
    "arrived": "arrived|inport|arrivee?|llegad[ao]|chegad[ao]|angekommen|입항(완료)?|到港|在港|入港済?",
    "alongside": "alongside|berthed|(at|on)berth|moored|docked|working|operating|inoperation|inprogress"
    "|loading|discharging|aquai|accostee?|atracad[ao]|operando|ormeggiat[ao]|festgemacht|접안(중|완료)?|작업중?"
    "|靠泊|在泊|作业中|着岸",
    "sailed": "departed|sailed|left|gone|closed|partie?|appareillee?|zarpad[ao]|salid[ao]|desatracad[ao]"
    "|partit[ao]|abgefahren|ausgelaufen|vertrokken|출항(완료)?|이안|已?离港|已?离泊|出港済?",
}
_YES = (
    "y|yes|true|t|1|10|x|on|l|lock(ed)?|fix(ed)?|firm|pinned"
    "|oui|vrai|si|sim|ja|j|wahr|verdadero|예|고정|是|はい"
)
_NO = "n|no|false|f|0|00|off|(un|not)lock(ed)?|free|non|faux|nao|nein|nee|falsch|falso|아니[오요]|否|いいえ"


def status_of(cell: str) -> Status:
    """Blank for a word that says nothing of where the ship is."""
    if re.search(CANCELLED, unaccented(cell)):
        return "cancelled"
    return next((status for status, words in _STATUS.items() if re.fullmatch(words, squashed(cell))), "")


def yes_or_no(cell: str) -> bool | None:
    """None for a word that is neither. A blank is no."""
    if re.fullmatch(_YES, squashed(cell)) or cell.strip() in ("✓", "✔", "☑", "√", "*", "🔒"):
        return True
    return False if says_nothing(cell) or re.fullmatch(_NO, squashed(cell)) else None
