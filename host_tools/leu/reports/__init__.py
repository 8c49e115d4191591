"""Printable papers."""
