import copy
import os
import socket
import time
from io import StringIO

from tasks.checks import Case
from teuthology import misc, nuke, packaging
from teuthology.exceptions import CommandFailedError
from teuthology.orchestra import run
from teuthology.orchestra.daemon import DaemonGroup
from teuthology.orchestra.opsys import OS
from teuthology.orchestra.remote import Remote
from teuthology.task import common_fs_utils, interactive


class Nodes(Case):
    def pretend(self, os_release):
        self.addCleanup(setattr, self.a, "os", self.a.os)
        self.a.os = OS.from_os_release(os_release)

    def test_a_node_has_the_names_and_the_address_that_java_knows(self):
        name, address = self.a.sh("echo $LOLIGO_NODE $LOLIGO_ADDRESS").split()
        self.assertEqual((name, address, address), (self.a.shortname, self.a.hostname, self.a.ip_address))
        self.assertEqual((f"ubuntu@{address}", "ubuntu", "ubuntu"), (str(self.a), self.a.user, misc.get_test_user()))
        self.assertEqual(address, self.a.ssh.get_transport().getpeername()[0])
        self.assertIs(self.a, copy.deepcopy({"node": self.a})["node"])
        self.assertRaises(NotImplementedError, Remote, "ubuntu@elsewhere")

    def test_one_test_directory_serves_nodes_whose_homes_differ(self):
        self.assertEqual(("cephtest", "cephtest/archive"), (misc.get_testdir(self.ctx), misc.get_archive_dir(self.ctx)))
        self.ctx.cluster.run(args=f"[ {misc.get_testdir()} -ef $TESTDIR ] && grep -q suppress cephtest/valgrind.supp")

    def test_scratch_devices_are_the_volumes(self):
        self.assertEqual(2, len(misc.get_scratch_devices(self.a)))
        self.assertEqual(self.a.sh('echo "$LOLIGO_VOLUMES"').split(), misc.get_scratch_devices(self.a))

    def test_the_system_is_read_from_the_node(self):
        version = self.a.sh(". /etc/os-release; echo $VERSION_ID").strip()
        self.assertEqual(version, misc.get_distro_version(self.ctx).replace(".stream", ""))
        self.assertEqual((os.uname().machine, "ubuntu"), (self.a.arch, misc.get_distro(self.ctx)))
        self.assertEqual(os.path.exists("/.dockerenv") or os.path.exists("/run/.containerenv"), self.a.is_container)
        self.pretend('ID="centos"\nID_LIKE="rhel fedora"\nVERSION_ID="9"')
        self.assertEqual("rpm", misc.get_system_type(self.a))
        self.assertEqual(("centos", "9.stream"), misc.get_system_type(self.a, distro=True, version=True))
        self.assertEqual(OS("ubuntu", "22.04", "jammy", "deb"), OS.from_os_release(
            'ID=ubuntu\nVERSION_ID="22.04"\nVERSION_CODENAME=jammy'))

    def test_python_is_in_the_nodes_time_zone(self):
        self.assertEqual(self.a.sh("date +%z").strip(), time.strftime("%z"))

    def test_packages_go_through_the_systems_own_tools(self):
        calls = self.record("sudo")
        self.pretend("ID=debian")
        packaging.install_package("fio", self.a)
        self.a.chcon("/etc/x", "context")
        self.fake("dpkg-query", '[ "$3" = fio ] && echo "installed 3.33-3" || echo "config-files 1.0"')
        self.assertEqual("3.33-3", packaging.get_package_version(self.a, "fio"))
        self.assertRaises(CommandFailedError, packaging.get_package_version, self.a, "removed")
        self.pretend("ID=rocky")
        self.fake("selinuxenabled", "true")
        packaging.remove_package("fio", self.a)
        self.a.chcon("/etc/x", "context")
        self.assertRegex("|".join(calls()), r"^env .*apt-get .*install fio\|yum -y erase fio\|chcon context /etc/x$")

    def test_only_teuthologys_firewall_rules_are_dropped(self):
        restored = self.a.mktemp()
        self.fake("sudo", 'exec "$@"')
        self.fake("iptables-save", "echo -A keep; echo -A drop --comment teuthology")
        self.fake("iptables-restore", f"cat >{restored}")
        nuke.clear_firewall(type("Context", (), {"cluster": self.ctx.cluster.only("osd.0")}))
        self.assertEqual(b"-A keep\n", self.a.read_file(restored))

    def test_a_file_system_is_made_mounted_and_unmounted(self):
        calls = self.record("sudo")

        def device(ctx, image):
            return "/dev/" + image

        with common_fs_utils.generic_mkfs(self.ctx, {"client.0": {"fs_type": "xfs"}}, device):
            with common_fs_utils.generic_mount(self.ctx, ["client.0"], device):
                self.a.run(args="[ -d $TESTDIR/mnt.0 ]")
        self.a.run(args="[ ! -e $TESTDIR/mnt.0 ]")
        image = "/dev/" + common_fs_utils.default_image_name("client.0")
        self.assertEqual([f"mkfs -t xfs {image}", f"mount {image} cephtest/mnt.0", "umount cephtest/mnt.0"], calls())

    def test_waiting_for_ceph_reads_its_answers_and_notices_a_dead_osd(self):
        self.fake("ceph", """[ "$1 $2" = "--cluster ceph" ] || exit 9
            [ "$3" = health ] && echo HEALTH_OK || printf '\\n{"osds": [{"state": ["exists", "up"]}]}'""")
        self.ctx.daemons = DaemonGroup()
        misc.wait_until_healthy(self.ctx, self.a)
        misc.wait_until_osds_up(self.ctx, self.ctx.cluster, self.a)
        self.ctx.daemons.add_daemon(self.a, "osd", "0", args="exit 5", check_status=True, wait=False)
        daemon = self.ctx.daemons.get_daemon("osd", 0)
        self.assertRaises(CommandFailedError, daemon.proc.wait)
        self.assertRaises(CommandFailedError, misc.wait_until_osds_up, self.ctx, self.ctx.cluster, self.a)
        daemon.reset()

    def test_a_port_of_a_node_is_reached_by_the_nodes_name(self):
        server = self.a.run(
            args=["python3", "-c", "import socket, sys; s = socket.create_server((sys.argv[1], 0));"
                  "print(s.getsockname()[1], flush=True); s.accept()[0].send(b'hello')", self.a.ip_address],
            stdout=run.PIPE, stderr=StringIO(), wait=False)
        with socket.create_connection((self.a.shortname, int(server.stdout.readline()))) as connection:
            self.assertEqual(b"hello", connection.recv(5))
        self.assertIn(self.a.hostname, os.environ["no_proxy"].split(","))

    def test_a_node_without_power_control_or_a_kernel_of_its_own_says_so(self):
        self.assertFalse(self.a.console.has_ipmi_credentials)
        self.assertRaisesRegex(RuntimeError, "cannot switch the power", self.a.console.power_off)
        self.assertRaisesRegex(RuntimeError, "is not rebooted", misc.reboot, self.a)

    def test_the_prompt_returns_where_there_is_no_terminal(self):
        interactive.task(self.ctx, None)
        with open(os.path.join(self.ctx.archive, "teuthology.log")) as log:
            self.assertIn("Opening the interactive prompt", log.read())
