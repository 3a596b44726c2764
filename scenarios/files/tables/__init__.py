"""From the bytes of a file to rows of text under a header. Start at `opening.py`.

`delimited.py`, `workbook.py` and `web_page.py` each give the rows of one kind of file, among which
`header_search.py` finds the header. `series.py` opens a table of dated numbers, which needs no header and
may be JSON (`json_records.py`).
"""
