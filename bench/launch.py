"""Runs a command, and writes its exit status, seconds by the clock, processor seconds and peak megabytes to a file.

A process starts with its parent's peak of memory. So each measured command needs a parent as small as this one.
"""

import os
import subprocess
import sys
import time

if __name__ == "__main__":
    result, cap_mb, *command = sys.argv[1:]
    if int(cap_mb) and sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (int(cap_mb) << 20, int(cap_mb) << 20))
    began = time.perf_counter()
    process = subprocess.Popen(command)
    _, status, usage = os.wait4(process.pid, 0)
    clock_s = time.perf_counter() - began
    process.returncode = os.waitstatus_to_exitcode(status)
    megabytes = usage.ru_maxrss / 2 ** (20 if sys.platform == "darwin" else 10)
    with open(result, "w", encoding="utf-8") as file:
        print(process.returncode, clock_s, usage.ru_utime + usage.ru_stime, megabytes, file=file)
