"""The columns of a table that hold our fields, and the times and numbers in them."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from scenarios.definition.call_log import LogOptions
from scenarios.files.cells import Floats, Texts
from scenarios.files.quantities import HOURS, METRES, Quantities, Units, decimal_marks, read_quantities
from scenarios.files.remarks import Remarks, quoted
from scenarios.files.tables.opening import Columns, Table
from scenarios.files.times.parsing import Times, TimeSource, content_of, read_times
from scenarios.files.times.zones import in_utc
from scenarios.logs.columns.filters import filter_headers
from scenarios.logs.columns.headers import meanings
from scenarios.logs.columns.mapping import ColumnMap, choose_mapping, given_mapping, headers_of_interest
from scenarios.logs.columns.missing_fields import check_complete, warn_of_unused_times
from scenarios.logs.columns.vocabulary import TIME_FIELDS

_UNITS: dict[str, Units] = {"length_m": METRES, "draft_m": METRES, "handling_hours": HOURS, "weight": {}}


@dataclass(frozen=True)
class Fields:
    """A value of each field for each row. A field that the table lacks is blank or NaN."""

    mapping: ColumnMap
    columns: Columns
    times: dict[str, Times]
    quantities: dict[str, Quantities]

    def cells(self, name: str) -> Texts:
        if name in self.mapping:
            return self.columns.cells[self.mapping[name][0]]
        return np.full(len(self.columns.lines), "", dtype=object)

    def header(self, name: str) -> str:
        """For a message."""
        return quoted("+".join(self.mapping[name]))

    def text(self, name: str, row: int) -> str:
        """For a message."""
        return quoted(" ".join(self.columns.cells[header][row] for header in self.mapping[name]))

    def time(self, name: str, pick: np.ufunc = np.fmin) -> Floats:
        return self.times[name].per_row(pick) if name in self.times else self._unknown()

    def quantity(self, name: str) -> Floats:
        return self.quantities[name].values if name in self.quantities else self._unknown()

    def is_planned(self, name: str) -> bool:
        """Whether the field's header calls it an estimate."""
        return any(meaning.planned for header in self.mapping.get(name, ()) for meaning in meanings(header))

    def _unknown(self) -> Floats:
        return np.full(len(self.columns.lines), np.nan)


def read_fields(table: Table, options: LogOptions, remarks: Remarks) -> Fields:
    """Find and read each field's column, in all rows: those filtered out also tell how dates are written."""
    headers = table.header.names
    given = given_mapping(options.map, headers)
    named = [header for parts in given.values() for header in parts]
    columns = table.columns({*named, *headers_of_interest(headers), *filter_headers(options.where, headers)})
    mapping = choose_mapping(given, headers, columns.cells, remarks)

    used = {header for parts in mapping.values() for header in parts}
    unused = {header: cells for header, cells in table.first_rows().items() if header not in used}
    check_complete(mapping, headers, unused)
    warn_of_unused_times(mapping, unused, remarks)

    sources = {name: _source(name, parts, columns) for name, parts in mapping.items() if name in TIME_FIELDS}
    times = read_times(sources, columns.lines, partial(_other_dates, table, unused), options.reading, remarks)
    numeric = {name: mapping[name][0] for name in _UNITS if name in mapping}
    # A workbook's own numbers come with a point, whatever mark its text cells use.
    written = [columns.cells[header] for header in numeric.values()] if table.separator else []
    marks = decimal_marks(written, options.decimal)
    quantities = {
        name: read_quantities(_UNITS[name], header, columns.cells[header], columns.lines, marks)
        for name, header in numeric.items()
    }
    return Fields(mapping, columns, times, quantities)


def _source(field: str, headers: tuple[str, ...], columns: Columns) -> TimeSource:
    dates, *clocks = (columns.cells[header] for header in headers)
    return TimeSource(
        "+".join(headers),
        dates,
        clocks[0] if clocks else None,
        utc=any(map(in_utc, headers)),
        warn_of_bare_dates=field != "latest_departure",
        advice=f'If the time stands in another column, give --map "{field}=DATE+TIME".',
    )


def _other_dates(table: Table, unused: dict[str, Texts]) -> Texts:
    dated = [header for header, cells in unused.items() if content_of(cells) in ("moments", "days")]
    return np.concatenate([np.empty(0, dtype=object), *table.columns(dated).cells.values()])
