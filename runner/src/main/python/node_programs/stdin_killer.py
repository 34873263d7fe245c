#!/usr/bin/env python3
"""
Put here by Loligo. Usage: stdin-killer [--timeout SECONDS] -- COMMAND...

Runs a command, and passes this program's input on to it. Once that input or one of the outputs has closed, the command
has five seconds to end, and then its process group gets SIGKILL. This program ends as the command did.
"""

import argparse
import os
import select
import signal
import subprocess
import sys
import threading
from typing import IO, List


def pass_input(target: IO[bytes], closed: threading.Event) -> None:
    try:
        with target:
            for chunk in iter(lambda: os.read(0, 1 << 16), b""):
                target.write(chunk)
                target.flush()
    except BrokenPipeError:
        # The command has closed its own input, which is no reason to end it.
        return
    closed.set()


def watch_for_hangup(closed: threading.Event) -> None:
    poll = select.poll()
    for descriptor in (0, 1, 2):
        poll.register(descriptor, select.POLLHUP | select.POLLERR)
    poll.poll()
    closed.set()


def kill_after(closed: threading.Event, seconds: float, group: int) -> None:
    closed.wait()
    threading.Event().wait(seconds)
    os.killpg(group, signal.SIGKILL)


def main(arguments: List[str]) -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--timeout", type=float, default=5)
    parser.add_argument("command", nargs="+")
    options = parser.parse_args(arguments)
    child = subprocess.Popen(options.command, stdin=subprocess.PIPE, preexec_fn=os.setpgrp)
    closed = threading.Event()
    threading.Thread(target=pass_input, args=(child.stdin, closed), daemon=True).start()
    threading.Thread(target=watch_for_hangup, args=(closed,), daemon=True).start()
    threading.Thread(target=kill_after, args=(closed, options.timeout, child.pid), daemon=True).start()
    status = child.wait()
    if status < 0:
        if -status != signal.SIGKILL:
            signal.signal(-status, signal.SIG_DFL)
        os.kill(os.getpid(), -status)
    return status


if __name__ == "__main__":
    os._exit(main(sys.argv[1:]))
