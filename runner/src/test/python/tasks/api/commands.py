import logging
import os
import socket
import subprocess
import time
from io import BytesIO, StringIO

import gevent

from tasks.checks import Case
from teuthology import misc
from teuthology.contextutil import MaxWhileTries, safe_while
from teuthology.exceptions import CommandCrashedError, CommandFailedError, ConnectionLostError
from teuthology.orchestra import run
from teuthology.orchestra.cluster import Cluster


class Commands(Case):
    def log(self):
        with open(os.path.join(self.ctx.archive, "teuthology.log"), errors="replace") as file:
            return file.read()

    def test_a_list_is_quoted_but_for_raw_items(self):
        self.assertEqual("a b;$HOME\n", self.a.sh(["echo", "a b;$HOME", run.Raw("|"), "cat"]))
        self.assertEqual("echo 'a b' | 3", run.quote(["echo", "a b", run.Raw("|"), 3]))
        self.assertEqual(run.Raw("|"), "|")
        self.assertRaises(RuntimeError, self.a.run, args=["echo", None])

    def test_text_is_a_script_in_the_home_with_no_set_e(self):
        self.assertEqual("home\n", self.a.sh('false\n[ "$PWD" = "$HOME" ] && echo home'))
        self.assertEqual("/tmp\n", self.a.sh("pwd", cwd="/t?p"))

    def test_the_search_path_has_the_systems_programs(self):
        self.assertLessEqual({"/usr/sbin", "/sbin"}, set(self.a.sh("echo $PATH").strip().split(":")))

    def test_input_may_be_nothing_text_bytes_or_a_file(self):
        for given in ("é", "é".encode(), StringIO("é"), BytesIO("é".encode())):
            self.assertEqual("é", self.a.sh("cat", stdin=given))
        self.assertEqual("", self.a.sh("cat"))
        self.assertEqual("3000000\n", self.a.sh("wc -c", stdin=BytesIO(bytes(3_000_000))))
        self.a.run(args="true", stdin=bytes(6_000_000))

    def test_pipes_stay_open(self):
        process = self.a.run(args="cat", stdin=run.PIPE, stdout=run.PIPE, wait=False)
        process.stdin.write("unlogged ")
        process.stdin.writelines([b"line\n", "rest"])
        self.assertEqual("unlogged line\n", process.stdout.readline())
        self.assertIsNone(process.poll())
        process.stdin.close()
        self.assertEqual((True, b"rest", 0), (process.stdin.closed, process.stdout.read(), process.wait()))
        self.assertNotIn("unlogged line", self.log())
        self.assertRaises(RuntimeError, self.a.run, args="cat", stdin=run.PIPE)

    def test_buffers_get_bytes_or_text_and_are_rewound(self):
        process = self.a.run(args=r"printf '\377\0'; printf '\303' >&2; sleep 0.1; printf '\251\377' >&2",
                             stdout=BytesIO(), stderr=StringIO())
        self.assertEqual((b"\xff\0", "é\ufffd"), (process.stdout.read(), process.stderr.read()))
        self.assertEqual(subprocess.DEVNULL, self.a.run(args="echo x", stdout=subprocess.DEVNULL).stdout)

    def test_buffers_fill_while_the_command_runs(self):
        process = self.a.run(args="echo early; cat", stdin=run.PIPE, stdout=StringIO(), wait=False)
        with safe_while(sleep=0.02, tries=1000) as proceed:
            while proceed() and process.stdout.getvalue() != "early\n":
                pass
        self.assertEqual((False, None), (process.finished, process.exitstatus))
        process.stdin.close()
        run.wait({1: process}.values())
        self.assertEqual((True, 0, 0), (process.finished, process.exitstatus, process.returncode))

    def test_a_status_raises_unless_it_is_not_checked(self):
        process = self.a.run(args="exit 3", label="why", wait=False)
        for _ in range(2):
            with self.assertRaises(CommandFailedError) as caught:
                process.wait()
        self.assertEqual(f"Command failed (why) on {self.a.shortname} with status 3: 'exit 3'", str(caught.exception))
        self.assertEqual((3, "exit 3", self.a), (caught.exception.exitstatus, caught.exception.command, process.remote))
        self.assertRaises(CommandFailedError, process.poll)
        self.assertEqual(3, self.a.run(args="exit 3", check_status=False).exitstatus)

    def test_the_exceptions_are_unrelated_and_have_teuthologys_texts(self):
        self.assertEqual("Command failed with status 1: 'x'", str(run.CommandFailedError("x", 1)))
        self.assertEqual("Command crashed: 'x'", str(run.CommandCrashedError("x")))
        self.assertEqual("SSH connection to n was lost: 'x'", str(run.ConnectionLostError("x", "n")))
        for kind in (CommandFailedError, CommandCrashedError, ConnectionLostError):
            self.assertEqual((Exception,), kind.__bases__)

    def test_output_is_logged_under_the_given_logger_unless_quiet(self):
        self.a.run(args="echo $((6 * 7))a; echo $((6 * 7))b >&2", logger=logging.getLogger("tasks.mine"), stdout=BytesIO())
        self.a.run(args="echo $((6 * 7))c")
        self.a.run(args="echo $((6 * 7))quiet", quiet=True)
        self.assertIn(f" INFO:tasks.mine.{self.a.shortname}.stdout:42a\n", self.log())
        self.assertIn(f" INFO:tasks.mine.{self.a.shortname}.stderr:42b\n", self.log())
        self.assertIn(f" INFO:teuthology.orchestra.run.{self.a.shortname}.stdout:42c\n", self.log())
        self.assertNotIn("42quiet", self.log())

    def test_a_timeout_ends_the_command_only_if_the_call_waits(self):
        pid = StringIO()
        self.assertRaises(socket.timeout, self.a.run, args="echo $$; sleep 600", stdout=pid, timeout=1)
        self.assertRaises(CommandFailedError, self.a.run, args=f"kill -0 {int(pid.getvalue())}")
        self.assertEqual(0, self.a.run(args="sleep 0.3", timeout=0.01, wait=False).wait())

    def test_waiting_for_several_raises_the_first_in_order_or_runs_out(self):
        with self.assertRaises(CommandFailedError) as caught:
            run.wait([self.a.run(args="sleep 0.2; exit 1", wait=False), self.b.run(args="exit 2", wait=False)])
        self.assertEqual(1, caught.exception.exitstatus)
        process = self.a.run(args="cat", stdin=run.PIPE, wait=False)
        self.assertRaises(MaxWhileTries, run.wait, [process], timeout=0.1)
        self.assertFalse(process.finished)
        misc.feed_many_stdins_and_close(BytesIO(b"x"), [process])
        run.wait([process], timeout=60)

    def test_output_that_nobody_reads_pauses_only_its_own_command(self):
        mark = self.a.mktemp()
        flood = self.a.run(args=f"head -c 40000000 /dev/zero; echo done >{mark}", stdout=run.PIPE, wait=False)
        time.sleep(1)
        self.assertEqual(b"", self.a.read_file(mark))
        self.assertEqual(40_000_000, len(flood.stdout.read()))
        self.assertEqual(0, flood.wait())
        self.assertEqual(0, self.a.run(args="head -c 20000000 /dev/zero", stdout=run.PIPE, wait=False).wait())

    def test_many_commands_run_at_once_and_keep_their_output_apart(self):
        greenlets = [gevent.spawn(self.a.sh, f"sleep 0.2; echo {number}") for number in range(20)]
        self.assertEqual([f"{number}\n" for number in range(20)], [each.get() for each in greenlets])

    def test_a_cluster_selects_nodes_and_runs_on_each(self):
        cluster = self.ctx.cluster
        self.assertEqual({self.a: ["mon.b", "osd.0", "client.0"]}, cluster.only("osd.0", misc.is_type("mon")).remotes)
        self.assertEqual({}, cluster.only("osd.0", "mon.a").remotes)
        self.assertEqual([self.b], list(cluster.filter(lambda remote: remote is self.b).remotes))
        names = [f"{remote.shortname}\n" for remote in sorted(cluster.remotes, key=str)]
        self.assertEqual(names, cluster.sh("echo $LOLIGO_NODE"))
        self.assertEqual("".join(names), cluster.run(args="echo $LOLIGO_NODE", stdout=StringIO())[0].stdout.getvalue())
        self.assertRaises(CommandFailedError, Cluster([(self.a, ["x.0"])]).run, args="false", parallel=True)

    def test_sudo_is_refused_on_the_local_cloud(self):
        process = self.a.run(args=["sudo", "true"], stderr=StringIO(), check_status=False)
        self.assertEqual(1, process.exitstatus)
        self.assertIn("sudo is refused on the local cloud", process.stderr.getvalue())
        self.assertNotIn("/usr/bin/", self.a.sh("command -v daemon-helper"))
