import os
import tarfile
import tempfile
from io import BytesIO, StringIO
from pathlib import Path

import yaml

from tasks.checks import Case
from teuthology import misc
from teuthology.exceptions import CommandFailedError, UnitTestError
from teuthology.orchestra.remote import Remote, RemoteShell
from teuthology.util.scanner import ValgrindScanner


class Files(Case):
    def setUp(self):
        super().setUp()
        self.there = self.a.mkdtemp(suffix=".d")
        self.here = Path(tempfile.mkdtemp(dir="."))

    def test_a_file_is_written_and_read_and_never_logged(self):
        self.a.write_file(f"{self.there}/new/file", "private-", mkdir=True, mode="0600")
        self.a.write_file(f"$(echo {self.there})/new/file", BytesIO(b"content\xff"), append=True)
        self.assertEqual(b"private-content\xff", self.a.read_file(f"{self.there}/new/file"))
        self.assertEqual("vate", self.a.read_file(f"{self.there}/new/file", stdout=StringIO(), offset=3, length=4))
        self.assertEqual("600\n", self.a.sh(["stat", "-c", "%a", f"{self.there}/new/file"]))
        misc.write_file(self.a, f"{self.there}/new/file", "x")
        self.assertEqual(b"x", misc.get_file(self.a, f"{self.there}/new/file"))
        self.assertNotIn(b"private-", Path(self.ctx.archive, "teuthology.log").read_bytes())

    def test_a_file_that_cannot_be_used_raises(self):
        self.assertRaises(FileNotFoundError, self.a.read_file, "/no/such")
        self.assertRaises(RuntimeError, self.a.read_file, self.there)
        self.assertRaises(FileNotFoundError, self.a.get_file, "/no/such", dest_dir=str(self.here))
        self.assertRaises(FileNotFoundError, self.a.put_file, "/no/such", "x")
        self.assertRaises(CommandFailedError, self.a.write_file, "/no/such", "x")
        self.assertRaises(CommandFailedError, misc.delete_file, self.a, "/no/such")
        misc.delete_file(self.a, "/no/such", force=True)
        self.assertEqual([], os.listdir(self.here))

    def test_sudo_goes_before_each_step(self):
        calls = self.record("sudo")
        self.a.sudo_write_file("/etc/x", "", owner="ceph")
        misc.delete_file(self.a, "/etc/x", sudo=True)
        self.assertEqual(["dd", "chown", "rm"], [line.split()[0] for line in calls()])

    def test_whole_files_go_both_ways(self):
        content = os.urandom(3_000_000)
        (self.here / "sent").write_bytes(content)
        Remote.put_file(self.a, str(self.here / "sent"), f"{self.there}/a b")
        fetched = Remote.get_file(self.a, f"{self.there}/a b", dest_dir=str(self.here))
        self.assertEqual((self.here / "a b", content), (Path(fetched), Path(fetched).read_bytes()))
        self.assertRaises(NotImplementedError, self.a.put_file, fetched, "x", sudo=True)
        self.assertIsInstance(self.a, RemoteShell)

    def test_directories_are_pulled_without_links(self):
        self.a.run(args=f"cd {self.there}; mkdir sub; echo hi >sub/file; ln -s /etc/passwd link")
        misc.pull_directory(self.a, self.there, self.here / "copy")
        self.assertEqual(["sub"], os.listdir(self.here / "copy"))
        self.assertEqual("hi\n", (self.here / "copy/sub/file").read_text())
        self.assertRaises(tarfile.ReadError, misc.pull_directory, self.a, "/no/such", self.here / "none")
        misc.pull_directory_tarball(self.a, self.there, self.here / "all.tgz")
        with tarfile.open(self.here / "all.tgz") as tar:
            self.assertIn("./sub/file", tar.getnames())

    def test_temporary_files_and_mounts(self):
        path = self.a.mktemp(suffix=".txt", parentdir=self.there, data="x")
        self.assertEqual((self.there, ".txt", b"x"), (os.path.dirname(path), path[-4:], self.a.read_file(path)))
        self.assertEqual((True, False), (self.a.is_mounted("/proc/"), self.a.is_mounted(self.there)))

    def test_valgrinds_errors_are_found_also_in_a_report_that_is_cut_short(self):
        frames = "".join(f"<frame><fn>f{n}</fn><file>a.cc</file><line>{n}</line></frame>" for n in range(6))
        self.a.write_file(f"{self.there}/1.log", f"<out><error><kind>Leak</kind><stack>{frames}</stack></error><cut")
        self.a.write_file(f"{self.there}/2.log", "<out></out>")
        scanner = ValgrindScanner(self.a)
        self.assertEqual([], scanner.scan_all_files("/no/such/*"))
        scanner.write_summary(self.here / "summary")
        self.assertFalse((self.here / "summary").exists())
        self.assertEqual(["valgrind error: Leak\nf0\nf1\nf2"], scanner.scan_all_files(f"{self.there}/*"))
        scanner.write_summary(self.here / "summary")
        (found,) = yaml.safe_load((self.here / "summary").read_text())
        self.assertEqual(("Leak", 5, f"{self.there}/1.log"), (found["kind"], len(found["traceback"]), found["file_path"]))

    def test_a_unit_test_is_named_if_there_is_a_report(self):
        options = dict(args="exit 2", xml_path_regex=f"{self.there}/*.xml", output_yaml=self.here / "summary")
        self.assertRaises(CommandFailedError, self.a.run_unit_test, **options)
        self.a.write_file(f"{self.there}/r.xml", '<s><testcase classname="S" name="t"><failure message="no"/></testcase></s>')
        with self.assertRaises(UnitTestError) as caught:
            self.a.run_unit_test(**options)
        self.assertEqual(f"Unit test failed on {self.a.shortname} with status 2: 'S.t: no'", str(caught.exception))
        self.assertIn("testcase: t", (self.here / "summary").read_text())
