"""Columns of text, and what it takes to see past the way that a cell was typed."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

Texts = NDArray[np.object_]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\ufeff]")
_ODD_SPACE = re.compile(r"\s*[^\S ]\s*")
_NOTHING = re.compile(
    r"[-–—?./: ]*|n[/.]?[ad]\.?|nan|nat|null|none|nil|\\n|tb[acdn]|unknown|<na>|\(blank\)|#[\w/]+[!?]|#n/a"
    r"|0000-00-00[ t0:]*|1900-01-0[01][ t0:.]*|(0001-01-01|1899-12-30)[ t0:.]*"
)


class StoredNumber(str):
    """The text of what a workbook or JSON held as a number, whose meaning no option changes."""

    __slots__ = ()


def tidy(text: str) -> str:
    """The text without stray spaces, line breaks and invisible characters."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text)).strip())


def folded(text: str) -> str:
    """A key under which spellings that differ only in case, spacing or character width are equal."""
    return " ".join(unicodedata.normalize("NFKC", tidy(text)).casefold().split())


def unaccented(text: str) -> str:
    """The folded text without accents."""
    letters = (c for c in unicodedata.normalize("NFKD", folded(text)) if not "\u0300" <= c <= "\u036f")
    return unicodedata.normalize("NFC", "".join(letters)).replace("ı", "i")


def says_nothing(text: str) -> bool:
    """Whether a cell is blank or holds a placeholder such as `n/a`."""
    return not text.isdecimal() and _NOTHING.fullmatch(tidy(text).lower()) is not None


def each(cells: Texts, convert: Callable[[str], Any], dtype: DTypeLike = object) -> NDArray[Any]:
    """`convert` applied to a column, once for each distinct value."""
    codes, distinct = pd.factorize(cells)
    return np.fromiter(map(convert, distinct), dtype, len(distinct))[codes]


def groups(values: Texts) -> Iterator[tuple[str, Integers]]:
    """Each distinct value, with the positions that hold it."""
    codes, distinct = pd.factorize(values)
    order = np.argsort(codes, kind="stable")
    return zip(distinct, np.split(order, np.cumsum(np.bincount(codes))[:-1]), strict=False)


def sample(cells: Texts, size: int = 200) -> list[str]:
    """Some filled cells from all parts of a column."""
    filled = cells[:: max(1, len(cells) // (5 * size))]
    filled = filled[filled != ""]
    if len(filled) < size:
        filled = cells[cells != ""]
    return [cell for cell in filled[:: max(1, len(filled) // size)] if not says_nothing(cell)]


@lru_cache(maxsize=4096)
def squashed(header: str) -> str:
    """Only the letters and digits of a header, in lower case and without accents."""
    return re.sub(r"[\W_]", "", unaccented(header))
