"""Names of vessels, berths, terminals and classes."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from scenarios.files.cells import Texts, each, folded, says_nothing, tidy
from scenarios.files.remarks import Remarks, quoted
from scenarios.files.spreadsheet_text import unguard

_SIDE = re.compile(r"(?i)(?<=\S)\s*[(\[](s|p|sb|ps|stbd?|port|starboard|portside|좌현?|우현?)[)\]]$")
_COMPASS = re.compile(r"(?i)[(\[][new][)\]]$")
_NEXT_BERTH = re.compile(r"\s*(?:[,;|/\n→>]|->|=>)\s*")


def names(cells: Texts) -> Texts:
    """The cells as the text that was meant, without what protects it from a spreadsheet."""

    def unwrapped(cell: str) -> str:
        text = tidy(cell)
        return text[2:-1] if text.startswith('="') and text.endswith('"') and text.count('"') == 2 else text

    codes, distinct = pd.factorize(cells)
    whole = "".join(distinct)
    if whole.isascii() and whole.isprintable() and '="' not in whole and "'" not in whole:
        return np.array(list(map(str.strip, distinct)), dtype=object)[codes]
    texts = np.array([unwrapped(cell) for cell in distinct], dtype=object)
    guarded = np.flatnonzero([text.startswith("'") for text in texts])
    if len(guarded):
        texts[guarded] = unguard(pd.DataFrame({"text": texts[guarded]}), ["text"])["text"].to_numpy()
    return texts[codes]


def categories(cells: Texts) -> Texts:
    """Names of which a log has few, each in its commonest spelling. Placeholders become blank."""
    texts = names(cells)
    counts = Counter(texts)
    # A program that holds a column as floating-point numbers writes berth 51 as 51.0.
    whole = not any(re.fullmatch(r"\d+[.,]\d*[1-9]\d*", text) for text in counts)
    spellings: dict[str, str] = {}
    cleaned = {}
    for text, _ in counts.most_common():
        name = "" if says_nothing(text) else re.sub(r"^(\d+)[.,]0$", r"\1", text) if whole else text
        cleaned[text] = spellings.setdefault(folded(name).rstrip("."), name)
    return each(texts, cleaned.__getitem__)


def berth_lists(cells: Texts, remarks: Remarks) -> Texts:
    """For each cell, a tuple of the berths that it names, in order."""
    texts = categories(each(cells, lambda cell: re.sub(r"\s*\n\s*", " | ", cell.strip())))
    distinct = list(pd.unique(texts))
    # Beside (N), (E) or (W), an (S) is the south berth rather than the starboard side.
    sided = not any(_COMPASS.search(text) for text in distinct)

    def bare(text: str) -> str:
        return _SIDE.sub("", text) if sided else text

    if example := next((text for text in distinct if bare(text) != text), None):
        remarks.notes.append(
            f"The side alongside is dropped from berths: {quoted(example)} is berth {quoted(bare(example))}."
        )
    alone = {folded(bare(text)): bare(text) for text in distinct}

    def berths(text: str) -> tuple[str, ...]:
        parts = [bare(part) for part in _NEXT_BERTH.split(text) if part]
        known = [folded(part) in alone for part in parts]
        codes = all(re.fullmatch(r"\w{0,4}[- ]?\d+\w?", part) for part in parts)
        # `Quay 3, North` and `4/5` are each one name.
        several = all(known) if "/" in text else "|" in text or codes or any(known)
        return tuple(alone.get(folded(part), part) for part in (parts if several and parts else [bare(text)]))

    return each(texts, berths)
