"""`leu sim`, started as a user starts it."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager

from leu.device.client import connect


@contextmanager
def running(*arguments):
    """Yields the process, with `port` set to the first that it printed."""
    command = [sys.executable, "-m", "leu", "sim", "--json", *map(str, arguments)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, bufsize=1, **pipes) as process:
        try:
            process.port = json.loads(process.stdout.readline())["port"]
            yield process
        finally:
            process.terminate()
            process.wait(20)
            assert "Traceback" not in process.stderr.read()


def wait_for_mask(port, mask):
    """Returns the status once the first output has settled on `mask`."""
    with connect(port) as leu:
        for _ in range(400):
            status = leu.status()
            if (status.outputs[0].mask, status.outputs[0].settled) == (mask, True):
                return status
            time.sleep(0.025)
    raise AssertionError(f"the LEU never sent mask {mask}: {status}")
