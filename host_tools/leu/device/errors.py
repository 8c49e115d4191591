"""What can go wrong in speaking to an LEU, in words."""

from leu.errors import CheckFailed, LeuError
from leu_firmware import protocol


class PortError(LeuError):
    """The port is missing, busy or silent."""


# For each result: what happened, and the remedy.
RESULTS = {
    protocol.WRONG_VERSION: ("it speaks another protocol version", "Use the release of open-leu that flashed it."),
    protocol.UNKNOWN_COMMAND: ("its firmware lacks this command", "Update it with `leu flash`."),
    protocol.MALFORMED: ("the request was malformed", "Use the release of open-leu that flashed it."),
    protocol.KEY_NEEDED: ("it has a key, and the command was not signed", "Give the key's file with --key."),
    protocol.WRONG_KEY: ("the key is wrong", "Give the file of this LEU's own key with --key."),
    protocol.JUMPER_NEEDED: (
        "the bench jumper is not fitted",
        "Fit it only with the LEU out of service, and its balises disconnected.",
    ),
    protocol.OUT_OF_ORDER: ("the transfer was interrupted", "Load again."),
    protocol.TOO_LARGE: ("the image is too large", "Build it again with `leu build`."),
    protocol.DAMAGED: ("the image is damaged", "Build it again, and load that."),
    protocol.NEWER_FORMAT: ("the format is newer than its firmware", "Update it with `leu flash`."),
    protocol.OTHER_SITE: (
        "the image is for another site",
        "Check the port and the image. --force is only for a board that is being moved to that site.",
    ),
    protocol.OLDER_REVISION: (
        "the image is an older revision",
        "To undo the last load, use `leu rollback`. Give --force only if this older table is the approved one.",
    ),
    protocol.NO_TABLE: ("it has no table in service", "Load one with `leu load`."),
    protocol.NO_PREVIOUS: (
        "it holds no sound previous table",
        "It has had only one, or the one before is lost. Load the image that you want.",
    ),
    protocol.STORAGE_FAILED: ("its flash failed or is full", "See `leu status` for what is in service, and try again."),
    protocol.UNSUPPORTED: ("this board cannot do that", "Use the simulator."),
    protocol.INTERNAL_ERROR: ("its firmware failed", "See `leu status` and `leu log`, and restart it."),
}


def explain(result: int) -> tuple[str, str]:
    """Returns what a result means, and the remedy."""
    return RESULTS.get(result, (f"it gave result {result}", "Upgrade open-leu."))


class Refused(CheckFailed):
    """The LEU refused a command. `result` is one of `leu_firmware.protocol`'s."""

    def __init__(self, port: str, result: int, detail: str = "") -> None:
        reason, remedy = explain(result)
        super().__init__(f"{port}: the LEU refuses: {reason}{detail}. {remedy}")
        self.result = result
