"""Why a port failed, in words and with the remedy."""

import errno
import re

_BUSY = "the port is busy. Close the program that is using it."
_NOT_WORKING = "the device is not working. Unplug it, and plug it in again."
_GONE = "the device is no longer attached. Plug it in again."
# Python turns many of Windows' errors into PermissionError, so only their own numbers tell them apart.
_WINDOWS = {
    5: _BUSY,  # ERROR_ACCESS_DENIED
    21: _NOT_WORKING,  # ERROR_NOT_READY
    22: _NOT_WORKING,  # ERROR_BAD_COMMAND
    31: _NOT_WORKING,  # ERROR_GEN_FAILURE
    32: _BUSY,  # ERROR_SHARING_VIOLATION
    87: "the port refuses the settings. Check that it is the LEU's, or plug the LEU in again.",  # INVALID_PARAMETER
    121: "the device does not answer. Check that the port is not a Bluetooth one, or plug it in again.",  # SEM_TIMEOUT
    170: _BUSY,  # ERROR_BUSY
    433: _GONE,  # ERROR_NO_SUCH_DEVICE
    995: _NOT_WORKING,  # ERROR_OPERATION_ABORTED
    1117: _NOT_WORKING,  # ERROR_IO_DEVICE
    1167: _GONE,  # ERROR_DEVICE_NOT_CONNECTED
}


def windows_advice(error: BaseException) -> str | None:
    """Explains a Windows error. pyserial keeps its number only in the text, as `OSError(22, '...', None, 87)`."""
    found = re.search(r"(?:, None, |\[WinError )(\d+)[)\]]", str(error))
    return _WINDOWS.get(int(found[1])) if found else None


def why_not_open(name: str, error: BaseException, boards: list[str]) -> str:
    """Explains an error in opening a port. `boards` are the ports that could be meant."""
    number, text, cause = getattr(error, "errno", None), str(error), error.__context__
    if advice := windows_advice(error):
        return advice
    if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        return _BUSY
    if number == errno.EACCES:
        return "you may not use this port. Join the group that owns it, usually `dialout`."
    if number == errno.EIO:
        return _NOT_WORKING
    if isinstance(cause, ConnectionRefusedError):
        if name.lower().startswith("rfc2217://"):
            return "nothing listens on that port. Check the number, and that the serial server is on and free."
        return "nothing listens on that port. Start `leu sim`, and use the port that it prints."
    if "support RFC2217" in text:
        return "the server does not answer in RFC 2217, or is busy. If it passes bytes as they are, write socket://."
    if "waiting for option" in text:
        return "the server does not confirm the control lines. End the port's name with ?ign_set_control."
    if "://" in name:
        return "cannot be opened. Check the network, and the name: socket://HOST:NUMBER or rfc2217://HOST:NUMBER."
    hint = (
        f"Attached now: {', '.join(boards)}."
        if boards
        else "Check the cable and the name, such as COM3 or /dev/ttyACM0."
    )
    if number == errno.ENOENT or "FileNotFoundError" in text:
        return f"no such port. {hint}"
    return f"cannot be opened as a serial port. {hint}"
