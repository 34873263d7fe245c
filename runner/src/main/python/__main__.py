"""The program that Loligo starts: ``python DIRECTORY job`` runs a job's tasks, and ``inspect`` looks at a suite's."""

import os
import sys
from typing import Tuple


def take_pipe() -> Tuple[int, int]:
    """Moves the pipe to descriptors that no child inherits, so that printed output cannot be mistaken for a message."""
    incoming, outgoing = os.dup(0), os.dup(1)
    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    # A wrapper script or a start-up file may have printed already. Loligo skips all that comes before this line.
    os.write(outgoing, b"\nloligo-pipe-begins\n")
    return incoming, outgoing


def main() -> None:
    incoming, outgoing = take_pipe()
    from loligo_bridge import startup

    startup.exit_with_parent(incoming)
    if sys.argv[1] == "job":
        startup.patch_standard_library()
        from loligo_bridge import job

        job.serve(incoming, outgoing)
    else:
        from loligo_bridge import inspection

        inspection.serve(incoming, outgoing)


if __name__ == "__main__":
    main()
