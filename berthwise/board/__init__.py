"""The planning board. Start at `board.py`, which `edits.py` changes, `store.py` keeps and `routes.py` serves.

`opening.py` makes a board from files, `guards.py` turns requests away, and `web/` is the page.
"""
