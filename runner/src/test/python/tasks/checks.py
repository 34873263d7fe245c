"""Runs the unit tests of the ``teuthology`` package inside a job, so that they meet real nodes."""

import io
import unittest


class Case(unittest.TestCase):
    ctx = None

    def setUp(self):
        self.a, self.b = self.ctx.cluster.remotes

    def fake(self, program, script):
        """Puts a program first in the first node's search path, in place of one that the local cloud cannot have."""
        path = self.a.sh('dirname "$(command -v daemon-helper)"').strip() + "/" + program
        old = self.a.sh(f"cat {path} 2>/dev/null || true")
        self.a.write_file(path, "#!/bin/bash\n" + script + "\n", mode="0755")
        self.addCleanup(lambda: self.a.write_file(path, old) if old else self.a.run(args=["rm", path]))

    def record(self, program):
        """Fakes a program, and returns a function that gives the lines with which it has been called."""
        notes = self.a.mktemp()
        self.fake(program, f'echo "$*" >>{notes}')
        return lambda: self.a.read_file(notes).decode().splitlines()


def task(ctx, config):
    """Runs the tests of one module of ``tasks.api``."""
    Case.ctx = ctx
    report = io.StringIO()
    tests = unittest.defaultTestLoader.loadTestsFromName("tasks.api." + config)
    result = unittest.TextTestRunner(stream=report, verbosity=2).run(tests)
    assert result.wasSuccessful() and result.testsRun > 0, report.getvalue()
