"""One folder a board, and `circuit`. The host tools copy a board to a device, or run it; they never import it."""
