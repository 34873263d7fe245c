#!/usr/bin/env python3
"""
Put here by Loligo. Usage: daemon-helper kill|term [nostdin] COMMAND...

Runs a command until this program's input ends, and then sends it SIGKILL or SIGTERM. Each byte of the input is a signal
for the command. The exit status is the command's, or 0 if that last signal ended it, or 1 after any other signal.
"""

import os
import select
import signal
import subprocess
import sys
from typing import List


def supervise(last_signal: int, command: List[str], shares_input: bool) -> int:
    wake, wake_writer = os.pipe()
    os.set_blocking(wake_writer, False)
    signal.set_wakeup_fd(wake_writer)
    # The command has its own session, so a signal to this program does not reach it. Catch signals to stop it.
    for number in (signal.SIGCHLD, signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
        signal.signal(number, lambda *_: None)
    child = subprocess.Popen(command, stdin=None if shares_input else subprocess.DEVNULL, start_new_session=True)
    poll = select.poll()
    poll.register(wake, select.POLLIN)
    poll.register(0, select.POLLHUP if shares_input else select.POLLIN)
    listening, ending = True, False
    while child.poll() is None:
        for descriptor, _ in poll.poll():
            if descriptor == wake:
                must_end = set(os.read(wake, 64)) != {signal.SIGCHLD}
            else:
                signals = b"" if shares_input else os.read(0, 64)
                for each in signals:
                    send(child.pid, each)
                must_end = not signals
            if must_end and listening:
                poll.unregister(0)
                listening, ending = False, child.poll() is None
                send(-child.pid if last_signal == signal.SIGKILL else child.pid, last_signal)
                # A command that was paused would never act on SIGTERM.
                send(child.pid, signal.SIGCONT)
    if child.returncode >= 0:
        return child.returncode
    if ending and -child.returncode == last_signal:
        return 0
    print("daemon-helper: the command was ended by signal %d" % -child.returncode, file=sys.stderr)
    return 1


def send(process: int, number: int) -> None:
    try:
        os.kill(process, number)
    except ProcessLookupError:
        pass
    except OSError as error:
        print("daemon-helper: cannot send signal %d: %s" % (number, error), file=sys.stderr)


def main(arguments: List[str]) -> int:
    shares_input = arguments[1:2] == ["nostdin"]
    command = arguments[2 if shares_input else 1:]
    if not command or arguments[0] not in ("kill", "term"):
        print(__doc__, file=sys.stderr)
        return 2
    try:
        return supervise(signal.SIGKILL if arguments[0] == "kill" else signal.SIGTERM, command, shares_input)
    except OSError as error:
        print("daemon-helper: %s" % error, file=sys.stderr)
        return 127


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
