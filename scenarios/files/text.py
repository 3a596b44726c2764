"""Reading the small text files that people edit by hand: scenarios and instances."""

import codecs
from pathlib import Path

from terminal.errors import InputError

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: Path, limit_mb: int) -> bytes:
    """The file's content, or an InputError if it is missing, unreadable or past the size limit."""
    limit = limit_mb * 1_000_000
    too_large = InputError(f"{path}: the file is larger than the limit of {limit_mb} MB")
    try:
        if path.stat().st_size > limit:
            raise too_large
        with path.open("rb") as file:
            # A pipe has no size, so the limit is held while reading too.
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
    if len(data) > limit:
        raise too_large
    return data


def marked_encoding(data: bytes) -> str | None:
    """The Unicode encoding that a byte-order mark, or the zero bytes of unmarked UTF-16, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8 and min(even, odd) <= max(even, odd) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def read_text(path: Path, limit_mb: int) -> str:
    """The text of a UTF-8 or UTF-16 file, with line ends made plain newlines."""
    data = read_bytes(path, limit_mb)
    try:
        text = data.decode(marked_encoding(data) or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: byte 0x{data[error.start]:02X} is not UTF-8 text. Save the file as UTF-8."
        ) from None
    # 0x1A is the end-of-file mark that old Windows tools append.
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
