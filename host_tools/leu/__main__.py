"""Runs the command line as `python -m leu`."""

from leu.cli import main

main()
