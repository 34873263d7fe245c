"""Files on the nodes."""

from __future__ import annotations

import logging
import os
import tarfile
from typing import Any, Iterable

from loligo_bridge import java
from loligo_bridge.streams import LocalFile
from teuthology.orchestra.remote import Remote

log = logging.getLogger("teuthology.misc")


def write_file(remote: Remote, path: str, data: Any) -> None:
    remote.write_file(path, data)


def get_file(remote: Remote, path: str, sudo: bool = False, dest_dir: str = "/tmp") -> bytes:
    """Returns the content of a node's file, and leaves no copy on the controller."""
    local = remote.get_file(path, sudo=sudo)
    try:
        with open(local, "rb") as file:
            return file.read()
    finally:
        os.unlink(local)


def delete_file(remote: Remote, path: str, sudo: bool = False, force: bool = False, check: bool = True) -> None:
    remote.run(args=["sudo"] * sudo + ["rm"] + ["-f"] * force + ["--", path], check_status=check)


def feed_many_stdins_and_close(fp: Any, processes: Iterable[Any]) -> None:
    inputs = [process.stdin for process in processes]
    while chunk := fp.read(1 << 18):
        for each in inputs:
            each.write(chunk)
    for each in inputs:
        each.close()


def pull_directory(remote: Remote, remotedir: str, localdir: str) -> None:
    """Copies the regular files below a node's directory to the controller. It reads them as root."""
    log.debug("Copying %s from %s to %s.", remotedir, remote.shortname, localdir)
    os.makedirs(localdir, exist_ok=True)
    try:
        java.ask("Fetch", node=remote.facts.index, directory=str(remotedir), target=os.path.abspath(localdir))
    except java.Unavailable:
        raise
    except java.RequestError as error:
        # Ceph's tasks catch this class for a directory that is missing.
        raise tarfile.ReadError(str(error)) from None


def pull_directory_tarball(remote: Remote, remotedir: str, localfile: str) -> None:
    """Saves a node's directory as one .tgz file on the controller. It reads the directory as root."""
    # The local cloud refuses sudo, and its login owns every file. GNU tar exits 1 if a file grew while it was read.
    script = 'if sudo -n true 2>/dev/null; then as=sudo; fi; $as tar -C "$1" -czf - . || [ $? = 1 ]'
    remote.run(args=["sh", "-c", script, "sh", remotedir], stdout=LocalFile(os.path.abspath(localfile)))
