"""One folder a board. The host tools copy a folder to a device, or run it; they never import it."""
