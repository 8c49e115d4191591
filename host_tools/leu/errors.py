"""The errors that the command line shows as one message."""


class LeuError(Exception):
    """Bad input. The message names the file, the place and the remedy."""

    exit_status = 2


class CheckFailed(LeuError):
    """The input was understood, and a check found a fault in it."""

    exit_status = 1
