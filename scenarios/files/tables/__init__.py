"""From the bytes of a file to rows of text under a header. Start at `opening.py`.

`delimited.py`, `workbook.py`, `web_page.py` and `json_table.py` each give the rows of one kind of file, in
which `header_search.py` finds the header. `series.py` opens a table of dated numbers,
which needs no header and may be JSON (`json_records.py`).
"""
