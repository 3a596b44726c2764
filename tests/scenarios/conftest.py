from textwrap import dedent

import openpyxl
import pytest

from scenarios.definition.call_log import log_options
from scenarios.logs.calls.reading import read_log


@pytest.fixture
def read(tmp_path):
    """Read a log given as text or bytes, and check that its rows add up."""

    def read(content, **options):
        path = tmp_path / "log.csv"
        path.write_bytes(dedent(content).lstrip("\n").encode() if isinstance(content, str) else content)
        log = read_log(path, log_options(**options))
        rows, *fates = log.counts.values()
        assert rows == sum(fates) and min(fates) >= 0
        assert (log.counts["calls"], log.counts["rejected"]) == (len(log.calls), len(log.rejected_rows))
        return log

    return read


@pytest.fixture
def workbook(tmp_path):
    """The bytes of a workbook with the given rows on each named sheet."""

    def workbook(edit=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book)
        book.save(tmp_path / "made.xlsx")
        return (tmp_path / "made.xlsx").read_bytes()

    return workbook
