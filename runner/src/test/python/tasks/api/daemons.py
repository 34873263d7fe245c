import signal
import time
from io import StringIO

from tasks.checks import Case
from teuthology import misc
from teuthology.contextutil import MaxWhileTries, safe_while
from teuthology.exceptions import CommandFailedError
from teuthology.orchestra import run
from teuthology.orchestra.daemon import DaemonGroup
from teuthology.task import install, proc_thrasher

LOOP = "trap 'echo hup' HUP; echo up $*; while sleep 0.05; do :; done"


def until(condition):
    with safe_while(sleep=0.02, tries=1500) as proceed:
        while proceed() and not condition():
            pass


class Daemons(Case):
    def setUp(self):
        super().setUp()
        self.ctx.daemons = self.group = DaemonGroup()

    def start(self, id_="0", script=LOOP, last="kill", **options):
        out = StringIO()
        args = ["adjust-ulimits", "ceph-coverage", "/cov", "daemon-helper", last, "bash", "-c", script, "daemon"]
        self.group.add_daemon(self.a, "osd", id_, args=args, stdin=run.PIPE, stdout=out, wait=False, **options)
        until(lambda: "up" in out.getvalue())
        return self.group.get_daemon("osd", id_, options.get("cluster", "ceph")), out

    def test_a_daemon_takes_signals_and_stops_with_its_input(self):
        daemon, out = self.start()
        self.assertEqual(("ceph.osd", "0", self.a, ()), (daemon.role, daemon.id_, daemon.remote, daemon.command_args))
        self.assertEqual((True, False, None), (daemon.running(), daemon.finished(), daemon.check_status()))
        daemon.signal(signal.SIGHUP)
        until(lambda: "hup" in out.getvalue())
        process = daemon.proc
        misc.stop_daemons_of_type(self.ctx, "osd")
        self.assertEqual((0, None, False), (process.exitstatus, daemon.proc, daemon.running()))
        daemon.stop()
        daemon.signal(signal.SIGHUP)
        daemon.wait_for_exit()

    def test_a_crash_is_raised_by_wait_and_check_status_but_not_by_stop(self):
        daemon, _ = self.start()
        daemon.signal(signal.SIGKILL)
        until(daemon.finished)
        self.assertEqual((True, 1), (daemon.running(), daemon.proc.exitstatus))
        self.assertRaises(CommandFailedError, daemon.check_status)
        daemon.stop()
        daemon, _ = self.start(script="echo up; exit 7")
        with self.assertRaises(CommandFailedError) as caught:
            daemon.wait()
        self.assertEqual((7, False), (caught.exception.exitstatus, daemon.running()))

    def test_term_lets_a_daemon_end_by_itself_and_stop_has_a_limit(self):
        daemon, out = self.start(script="trap 'echo term' TERM; echo up $$; while sleep 0.05; do :; done", last="term")
        self.assertRaises(MaxWhileTries, daemon.stop, timeout=0.5)
        until(lambda: "term" in out.getvalue())
        self.a.run(args=["kill", "-KILL", out.getvalue().split()[1]])
        daemon.reset()
        self.assertFalse(daemon.running())

    def test_restarts_keep_keywords_but_not_extra_words(self):
        daemon, _ = self.start()
        for restart, expected in ((lambda: daemon.restart_with_args(["extra"]), "up extra\n"), (daemon.start, "up\n")):
            out = daemon.command_kwargs["stdout"] = StringIO()
            restart()
            until(lambda: out.getvalue() == expected)
        daemon.restart(label="kept")
        self.assertEqual("kept", daemon.command_kwargs["label"])
        daemon.stop()

    def test_a_group_finds_daemons_and_expands_roles(self):
        for cluster, id_ in (("ceph", "0"), ("ceph", "1"), ("other", "2")):
            self.group.register_daemon(self.a, "osd", id_, cluster=cluster, fsid="x", args=["true"])
        self.assertIs(self.group.daemons["ceph.osd"]["0"], self.group.get_daemon("osd", 0))
        self.assertIsNone(self.group.get_daemon("osd", 2))
        self.assertEqual([], list(self.group.iter_daemons_of_role("mon")))
        self.assertEqual(["osd.0", "osd.1"], self.group.resolve_role_list(None, ["osd"]))
        self.assertEqual(["other.osd.2", "mon.a"], self.group.resolve_role_list(["other.osd.*", "mon.a"], ["osd", "mon"], True))
        for wrong in ("osd", "mds.a"):
            self.assertRaises(RuntimeError, self.group.resolve_role_list, [wrong], ["osd"])

    def test_cephadms_daemons_are_systemd_units(self):
        calls = self.record("sudo")
        group = DaemonGroup(use_cephadm="/cephadm")
        group.register_daemon(self.a, "osd", "0", fsid="F", started=True, wait=False)
        daemon = group.get_daemon("osd", 0)
        self.assertTrue(daemon.running())
        daemon.signal(signal.SIGHUP)
        daemon.wait()
        self.assertFalse(daemon.running())
        daemon.restart()
        self.assertEqual(
            ["podman kill -s 1 ceph-F-osd-0", "systemctl stop ceph-F@osd.0", "systemctl start ceph-F@osd.0"],
            [line for line in calls() if "journalctl" not in line and "reset-failed" not in line])
        self.assertIn("daemon-helper kill journalctl -f -n 0 -u ceph-F@osd.0.service", calls())

    def test_the_helpers_set_limits_and_the_coverage_directory(self):
        with install.ship_utilities(self.ctx, None):
            self.assertEqual("/cov\n", self.a.sh("ceph-coverage /cov printenv GCOV_PREFIX"))
            self.assertEqual(self.a.sh("ulimit -Hc"), self.a.sh("ulimit -Sc 0; adjust-ulimits bash -c 'ulimit -c'"))

    def test_nostdin_shares_the_input(self):
        process = self.a.run(args="daemon-helper kill nostdin head -n 1", stdin=run.PIPE, stdout=StringIO(), wait=False)
        process.stdin.write("shared\n")
        self.assertEqual((0, "shared\n"), (process.wait(), process.stdout.getvalue()))

    def test_stdin_killer_passes_input_on_and_kills_what_outlives_it(self):
        self.assertEqual("in", self.a.sh("stdin-killer -- cat", stdin="in"))
        self.assertEqual(4, self.a.run(args="stdin-killer -- sh -c 'exit 4'", check_status=False).exitstatus)
        self.assertEqual("137\n", self.a.sh("stdin-killer --timeout 0.1 -- sleep 600; echo $?"))

    def test_the_proc_thrasher_replaces_copies(self):
        notes = self.a.mktemp()
        thrasher = proc_thrasher.ProcThrasher(
            {"num_procs": 2, "rest_period": 0.01, "run_time": 2}, self.a,
            args=f"echo start >>{notes}; cat; echo end >>{notes}", stdin=run.PIPE, wait=False)
        began = time.monotonic()
        thrasher.start()
        thrasher.join()
        lines = self.a.read_file(notes).split()
        self.assertGreaterEqual(time.monotonic() - began, 2)
        self.assertGreater(lines.count(b"start"), 2)
        self.assertEqual(lines.count(b"start"), lines.count(b"end"))
