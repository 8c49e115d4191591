"""The measurements of docs/figures.md. `make bench` takes them all in one run, and writes that page."""
