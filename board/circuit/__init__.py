"""The input stages and the line driver, with their simulation. This is no board: see docs/circuit.md."""
