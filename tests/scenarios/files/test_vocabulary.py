"""The reader of tables serves any vocabulary: here that of a tide table."""

from datetime import UTC, datetime

import numpy as np
import pytest

from scenarios.files.cells import squashed
from scenarios.files.options import ReadingOptions
from scenarios.files.quantities import METRES, read_quantities
from scenarios.files.remarks import Remarks
from scenarios.files.tables.opening import open_table
from scenarios.files.times.parsing import TimeSource, read_times
from scenarios.files.vocabulary import Vocabulary
from terminal.errors import InputError

TIDES = Vocabulary(
    "tide table", "reading", lambda cell: squashed(cell) in {"when", "heightft", "время", "уровень"}
)


def test_another_vocabulary_finds_its_own_header_times_and_heights():
    # The first row would be the header of a call log.
    data = b"Vessel;Arrival;Berth\nWhen;Height (ft)\n13/01/2027 06:30;10\n14/01/2027 07:00;2,5\n"
    options, remarks = ReadingOptions(), Remarks()
    table = open_table(data, TIDES, options, remarks)
    assert (table.header.names, table.header.line) == (["When", "Height (ft)"], 2)

    columns = table.columns(table.header.names)
    source = TimeSource("When", columns.cells["When"], None, utc=False)
    times = read_times({"time": source}, columns.lines, lambda: np.empty(0, object), options, remarks)
    assert times["time"].values[0] == datetime(2027, 1, 13, 6, 30, tzinfo=UTC).timestamp()
    heights = read_quantities(METRES, "Height (ft)", columns.cells["Height (ft)"], columns.lines, {","})
    assert heights.values.tolist() == pytest.approx([3.048, 0.762])


def test_the_vocabulary_settles_the_encoding():
    data = "время;уровень\n2027-01-13 06:30;1\n".encode("cp1251")
    assert open_table(data, TIDES, ReadingOptions(), Remarks()).header.names == ["время", "уровень"]


def test_a_refusal_speaks_of_the_table_that_was_wanted():
    with pytest.raises(InputError, match="A tide table has a header row and a row for each reading"):
        open_table(b"nothing here\n", TIDES, ReadingOptions(), Remarks())
