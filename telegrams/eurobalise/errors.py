"""The errors of this package."""


class TelegramError(ValueError):
    """A telegram, field or file that cannot be used. The message names the place and the remedy."""


class TooLong(TelegramError):
    """The fields need `bits` bits, and the format holds `limit`."""

    bits: int
    limit: int
