"""The simulated LEU: the unchanged firmware on the `sim` board."""
