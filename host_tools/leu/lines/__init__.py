"""A whole line: its description, the design of its balise groups, and the proof of that design."""
