"""The merged cells of an OpenDocument workbook, which the reader of its values does not give."""

import io
import re
import zipfile
from xml.etree.ElementTree import Element, iterparse

Range = tuple[tuple[int, int], tuple[int, int]]
"""The row and column, counted from 0, of the first cell and of the last."""

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_SPANS_ROWS = re.compile(rb"""number-rows-spanned=["'](?!1["'])""")


def merged_down(data: bytes) -> dict[str, list[Range]]:
    """By sheet, the cells that span several rows. A workbook of another kind has none."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        content = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    if not _SPANS_ROWS.search(content):
        return {}
    sheets: dict[str, list[Range]] = {}
    ranges: list[Range] = []
    row = column = 0
    for _, element in iterparse(io.BytesIO(content)):
        tag = element.tag.removeprefix(_TABLE)
        if tag in ("table-cell", "covered-table-cell"):
            repeats = _count(element, "columns-repeated")
            if (down := _count(element, "rows-spanned")) > 1:
                ranges += [
                    ((row, at), (row + down - 1, at)) for at in range(column, column + min(repeats, 100))
                ]
            column += repeats
        elif tag == "table-row":
            row, column = row + _count(element, "rows-repeated"), 0
            element.clear()
        elif tag == "table":
            sheets[element.get(f"{_TABLE}name", "")] = ranges
            ranges, row = [], 0
    return sheets


def _count(element: Element, what: str) -> int:
    text = element.get(f"{_TABLE}number-{what}", "")
    return int(text) if re.fullmatch(r"[0-9]{1,9}", text) else 1
