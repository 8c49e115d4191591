"""Following an LEU's state as it changes."""

import time
from collections.abc import Iterator

from leu.device.client import Leu
from leu.device.status import Status
from leu.images.contents import Image

_EVERY_S = 0.1


def watch(leu: Leu, seconds: float | None = None) -> Iterator[tuple[Status, Image | None]]:
    """Yields the status ten times a second, with the image in service, until `seconds` have passed."""
    began, digest, image = time.monotonic(), None, None
    while True:
        status = leu.status()
        if status.digest != digest:
            digest, image = status.digest, leu.image()
        yield status, image
        if seconds is not None and time.monotonic() - began >= seconds:
            return
        time.sleep(_EVERY_S)
