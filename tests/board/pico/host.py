"""Runs `leu` by the emulator's clock, so that no time-out depends on the computer: host.py CLOCK_PORT ARGUMENTS."""

import runpy
import socket
import sys
import threading
import time
from functools import partial

clock = socket.create_connection(("127.0.0.1", int(sys.argv.pop(1)))).makefile("rw")
lock, really_sleep = threading.Lock(), time.sleep


def after(seconds):
    really_sleep(seconds)  # an idle board is far quicker than real time, and would outrun the socket
    with lock:
        print(1000 * seconds, file=clock, flush=True)
        return float(clock.readline()) / 1000


time.monotonic, time.sleep = partial(after, 0), partial(after)  # like the real ones, these do not bind as methods
runpy.run_module("leu", run_name="__main__")
