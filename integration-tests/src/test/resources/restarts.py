"""A task that restarts its one node in each of the three ways, and then opens a port of it."""

import time
import urllib.request

from teuthology import misc
from teuthology.orchestra.run import PIPE


def cut_power(ctx, node):
    lost = node.run(args="sleep 6000", wait=False, check_status=False)
    # A guest that shut down in good order would run this unit's ExecStop.
    node.run(args=["sudo", "systemd-run", "-r", "-p", "ExecStop=/usr/bin/touch /var/tmp/shut-down", "true"])
    node.console.power_off()
    assert lost.wait() is None and not node.console.check_status(10)
    node.console.power_on()
    assert node.console.check_status(900)
    node.run(args="test ! -e /var/tmp/shut-down")


def reboot_by_command(ctx, node):
    node.run(args="sudo reboot --force", wait=False, check_status=False)
    time.sleep(20)
    misc.reconnect(ctx, 900)


def task(ctx, config):
    (node,) = ctx.cluster.remotes
    volume = misc.get_scratch_devices(node)[0]
    node.run(args=f"echo kept | sudo dd of={volume} conv=fsync")
    for restart in (cut_power, reboot_by_command, lambda ctx, node: misc.reboot(node, timeout=900)):
        before = node.read_file("/proc/sys/kernel/random/boot_id")
        restart(ctx, node)
        assert node.read_file("/proc/sys/kernel/random/boot_id") != before
        assert node.read_file(volume, sudo=True, length=4) == b"kept"
    server = node.run(args="sudo daemon-helper kill python3 -u -m http.server -d /etc 80", stdin=PIPE, stdout=PIPE, wait=False)
    server.stdout.readline()
    assert urllib.request.urlopen(f"http://{node.hostname}/hostname").read() == node.read_file("/etc/hostname")
