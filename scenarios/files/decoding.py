"""Finding the encoding of a text file."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import islice

from charset_normalizer import from_bytes

from scenarios.files.remarks import Remarks, quoted
from scenarios.files.text import marked_encoding
from scenarios.files.vocabulary import Vocabulary
from terminal.errors import InputError

_CHUNK = 1 << 20
_CELL_BREAK = re.compile(r'[,;\t|"\r\n<>]')
_STRAY_BYTES = "berthwise-stray-bytes"


def _latin(letters: str) -> str:
    """Accented letters come singly or in pairs, beside plain ones."""
    run = f"[{letters}{letters.upper()}]{{1,2}}"
    return rf"(?<=[A-Za-z]){run}(?![^\W\x00-\x7f])|(?<![^\W\x00-\x7f]){run}(?=[A-Za-z])|\bà\b|[\xa0°º–—‘’“”€]"


def _alphabet(lower: str, upper: str) -> str:
    return rf"\b(?:[{upper}]+|[{upper}]?[{lower}]+)\b|[\xa0№«»–]"


# What everyday text looks like in each code page. A table has too few words that are not ASCII for a
# statistical detector alone, which reads a lone `É` as Baltic or Central European as readily as Western.
_EVERYDAY = {
    "cp1252": _latin("àáâãäåæçèéêëìíîïñòóôõöøùúûüßœš"),
    "cp1254": _latin("çğıİöşüâî"),
    "cp1250": _latin("ąćęłńóśźżčďěňřšťůžáéíúýăâîşţőűöüđ"),
    "cp949": r"(?<![a-z])[가-힣]+",
    "cp1251": _alphabet("а-яё", "А-ЯЁ"),
    "cp1253": _alphabet("ά-ώ", "Ά-Ϋ"),
    "gb18030": r"[一-鿿（）、，：]+",
    "cp932": r"[ぁ-ヿ一-鿿（）、・\u3000]+",
    "cp950": r"[一-鿿（）、，：]+",
}
# The national standards put their common characters in these ranges.
_COMMON = {
    "cp949": (0xA1A1, 0xC8FE, 0xA1),
    "gb18030": (0xA1A1, 0xD7FE, 0xA1),
    "cp932": (0x8140, 0x9872, 0x40),
    "cp950": (0xA140, 0xC67E, 0x40),
}


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_cp1252)


def text_lines(data: bytes, encoding: str) -> Iterator[str]:
    """The lines of the file, decoded as they are needed."""
    lines = io.TextIOWrapper(io.BytesIO(data), encoding, _STRAY_BYTES)
    if b"\0" not in data:
        return lines
    return (line.replace("\0", "") for line in lines)


def find_encoding(data: bytes, given: str | None, vocabulary: Vocabulary, remarks: Remarks) -> str:
    """The encoding to read with. Where it is a guess, a warning shows what the guess gives."""
    marked = marked_encoding(data)
    if given and not marked:
        return _checked(data, given)
    encoding = marked or "utf-8"
    _refuse_binary(data[:4096].decode(encoding, "ignore"))
    line = _first_bad_line(data, encoding)
    if line is None:
        return encoding
    if marked or _mostly_utf8(data):
        remarks.warnings.append(
            f"Line {line} is the first with bytes that are not {encoding.removesuffix('-sig').upper()}, "
            "unlike the rest of the file. They are read as cp1252: check the names there."
        )
        return encoding
    return _code_page(data, vocabulary, remarks)


def _checked(data: bytes, encoding: str) -> str:
    try:
        b"a".decode(encoding, "ignore")
        line = _first_bad_line(data, encoding)
    except (LookupError, ValueError):
        raise InputError(f"--encoding {encoding} does not apply. Try cp1252, cp949, gbk or utf-8.") from None
    if line is not None:
        raise InputError(f"line {line} is not {encoding} text. Give another --encoding, or leave it out.")
    return encoding


def _refuse_binary(start: str) -> None:
    if len(re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", start)) > max(4, len(start) // 20):
        raise InputError("this is not a table: the file holds neither text nor a workbook.")


def _first_bad_line(data: bytes, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    for start in range(0, len(data), _CHUNK):
        try:
            decoder.decode(data[start : start + _CHUNK], final=start + _CHUNK >= len(data))
        except UnicodeDecodeError as error:
            return data.count(b"\n", 0, start + error.start) + 1
    return None


def _foreign_lines(data: bytes) -> bytes:
    """The first lines that are not plain ASCII: they hold all the evidence."""
    return b"".join(islice((line for line in io.BytesIO(data) if not line.isascii()), 500))[:_CHUNK]


def _mostly_utf8(data: bytes) -> bool:
    text = _foreign_lines(data).decode("utf-8", "replace")
    return 2 * text.count("\ufffd") <= len(re.findall(r"[^\x00-\x7f]", text))


def _code_page(data: bytes, vocabulary: Vocabulary, remarks: Remarks) -> str:
    evidence = _foreign_lines(data)
    scores = {encoding: _score(evidence, encoding, vocabulary) for encoding in _EVERYDAY}
    ranked = sorted(scores, key=lambda name: -scores[name])
    encoding = ranked[0]
    doubtful = scores[encoding] < 0.6
    if doubtful or scores[encoding] == scores["cp1251"] == scores["cp1253"] > scores["cp949"]:
        rivals = None if doubtful else ["cp1251", "cp1253"]
        enough = len(re.findall(rb"[\x80-\xff]", evidence)) >= 20
        if enough and (detected := from_bytes(evidence, cp_isolation=rivals).best()):
            encoding = detected.encoding
    cells = _CELL_BREAK.split(evidence.decode(encoding, "replace"))
    others = [name for name in ranked if name != encoding]
    example = next((cell for cell in cells if not cell.isascii()), "")
    remarks.warnings.append(
        f"The file is not UTF-8. It is read as {encoding}, which gives text such as {quoted(example)}. "
        f"If that is wrong, give --encoding, such as {' or '.join(others[:2])}."
    )
    return encoding


def _score(evidence: bytes, encoding: str, vocabulary: Vocabulary) -> float:
    """The share of the non-ASCII characters that look like everyday text, plus one for each known header."""
    text = evidence.decode(encoding, "replace")
    foreign = len(re.findall(r"[^\x00-\x7f]", text)) or 1
    everyday = "".join(re.findall(_EVERYDAY[encoding], text[:20_000]))
    if encoding in _COMMON:
        low, high, trail = _COMMON[encoding]
        codes = (int.from_bytes(letter.encode(encoding, "ignore")) for letter in everyday)
        good = sum(low <= code <= high and code % 256 >= trail for code in codes)
    else:
        good = sum(not letter.isascii() for letter in everyday)
    share = good / (len(re.findall(r"[^\x00-\x7f]", text[:20_000])) or 1)
    cells = {
        cell for cell in _CELL_BREAK.split(text[:2000]) if len(cell.encode("ascii", "ignore")) < len(cell) / 2
    }
    known = sum(vocabulary.knows(cell) for cell in cells if len(re.sub(r"[\W\x00-\x7f]", "", cell)) > 1)
    return share + known - 3 * text.count("\ufffd") / foreign
