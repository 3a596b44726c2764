"""The schema of a scenario file, and how one is read and changed. Start at `scenario.py`.

Each table of the file has a module here, built on `validation.py`. `source.py` reads a file and says where it
is wrong, and `overrides.py` applies `--set`. docs/scenario-reference.md explains each key.
"""
