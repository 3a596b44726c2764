"""Reading and writing users' files, whatever they are about.

Start at `tables/opening.py`, which finds the table in a file, given the `Vocabulary` of its headers.
`times/parsing.py` and `quantities.py` then read its columns, and `remarks.py` collects what the user is told.
`text.py` reads small hand-written files. `atomic.py` and `spreadsheet_text.py` make writing safe.
"""
