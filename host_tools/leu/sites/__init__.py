"""Sites: what a designer writes, and the checks on it."""
