"""The LEU firmware. It runs on MicroPython and touches hardware only through a board."""

VERSION = "0.1.0"
