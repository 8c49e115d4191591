"""Runs on MicroPython: evaluates each line of stdin, and prints the result as JSON."""

import json
import sys

sys.path[1:1] = sys.argv[1:]

scope = {}
while line := sys.stdin.readline():
    kind, source, scope["args"] = json.loads(line)
    try:
        reply = ["ok", (exec if kind == "do" else eval)(source, scope)]
    except Exception as error:
        sys.print_exception(error, sys.stderr)
        reply = ["error", repr(error)]
    print(json.dumps(reply))
