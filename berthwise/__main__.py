"""`python -m berthwise`."""

from berthwise.cli.app import main

main()
