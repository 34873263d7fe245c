"""Script and file operations on a node, all built on ``run``."""

from __future__ import annotations

import errno
import io
import os
import re
import shlex
import tempfile
from typing import Any

from loligo_bridge.names import ExplainsMissingNames
from loligo_bridge.streams import LocalFile, Unlogged
from teuthology.exceptions import CommandFailedError


def _sudo(wanted: bool) -> str:
    return "sudo " if wanted else ""


class RemoteShell(ExplainsMissingNames):
    def run(self, **kwargs: Any) -> Any:
        raise NotImplementedError()

    def sh(self, script: Any, **kwargs: Any) -> str:
        """Returns the command's standard output."""
        kwargs.setdefault("args", script)
        kwargs.setdefault("stdout", io.BytesIO())
        output = self.run(**kwargs).stdout.getvalue()
        return output.decode(errors="replace") if isinstance(output, bytes) else str(output)

    def write_file(
        self,
        path: str,
        data: Any,
        sudo: bool = False,
        mode: str | None = None,
        owner: str | None = None,
        mkdir: bool = False,
        append: bool = False,
        bs: int | None = None,
        offset: int | None = None,
        sync: bool = False,
    ) -> None:
        """The data is text, bytes or a file object. The shell expands the path. The offset counts in blocks of ``bs``."""
        conversions = ["notrunc"] * (append or offset is not None) + ["fsync"] * sync
        options = [f"of={path}", f"bs={bs or 65536}", "status=none"] + ["oflag=append"] * append
        options += [f"conv={','.join(conversions)}"] * bool(conversions)
        options += [f"seek={offset * (bs or 512)} oflag=seek_bytes"] if offset else []
        steps = [f"mkdir -p {os.path.dirname(path) or '.'}"] * mkdir + [f"dd {' '.join(options)}"]
        steps += [f"chmod {mode} {path}"] * bool(mode) + [f"chown {owner} {path}"] * bool(owner)
        self.run(args=" && ".join(_sudo(sudo) + step for step in steps), stdin=data)

    def sudo_write_file(self, path: str, data: Any, **kwargs: Any) -> None:
        self.write_file(path, data, sudo=True, **kwargs)

    def read_file(self, path: str, sudo: bool = False, stdout: Any = None, offset: int = 0, length: int = 0) -> Any:
        """Returns bytes, or text if ``stdout`` is a StringIO. The shell expands the path."""
        content, errors = stdout or io.BytesIO(), io.StringIO()
        limits = f" skip={offset}" * bool(offset) + f" count={length}" * bool(length)
        line = f"{_sudo(sudo)}env LC_ALL=C dd if={path} bs=65536 iflag=skip_bytes,count_bytes status=none{limits}"
        try:
            self.run(args=line, stdout=Unlogged(content), stderr=errors)
        except CommandFailedError:
            if "No such file or directory" in errors.getvalue():
                raise FileNotFoundError(errno.ENOENT, f"No such file on {self}", path) from None
            raise RuntimeError(f"Cannot read {path} on {self}: {errors.getvalue().strip()}") from None
        return content.getvalue()

    def mktemp(self, suffix: str | None = None, parentdir: str | None = None, data: Any = None) -> str:
        path = self._make_temporary([], suffix, parentdir)
        if data:
            self.write_file(shlex.quote(path), data)
        return path

    def mkdtemp(self, suffix: str | None = None, parentdir: str | None = None) -> str:
        return self._make_temporary(["--directory"], suffix, parentdir)

    def _make_temporary(self, flags: list[str], suffix: str | None, parent: str | None) -> str:
        return self.sh(["mktemp", *flags, *[f"--suffix={suffix}"] * bool(suffix), *[f"--tmpdir={parent}"] * bool(parent)]).strip()

    def put_file(self, path: str, dest_path: str, sudo: bool = False) -> None:
        """Copies a file of the controller to the node."""
        if sudo:
            raise NotImplementedError("put_file cannot use sudo. Use write_file.")
        with open(path, "rb"):
            self.run(args=f"cat > {shlex.quote(str(dest_path))}", stdin=LocalFile(os.path.abspath(path)))

    def get_file(self, path: str, sudo: bool = False, dest_dir: str = "/tmp") -> str:
        """Copies a file of the node to the controller, and returns its path there."""
        if not os.path.isdir(dest_dir):
            raise NotADirectoryError(errno.ENOTDIR, "Not a directory", dest_dir)
        descriptor, local = tempfile.mkstemp(dir=dest_dir)
        os.close(descriptor)
        errors = io.StringIO()
        try:
            line = f"{_sudo(sudo)}env LC_ALL=C cat -- {shlex.quote(str(path))}"
            self.run(args=line, stdout=LocalFile(local), stderr=errors)
        except BaseException:
            os.unlink(local)
            if "No such file or directory" in errors.getvalue():
                raise FileNotFoundError(errno.ENOENT, f"No such file on {self}", path) from None
            raise
        if dest_dir == "/tmp":
            return local
        named = os.path.join(dest_dir, os.path.basename(path))
        os.chmod(local, 0o644)
        os.replace(local, named)
        return named

    def is_mounted(self, path: str) -> bool:
        """Checks the kernel's list of mounts, since accessing a broken mount may hang."""
        mounts = self.sh("cat /proc/self/mounts", quiet=True).splitlines()
        points = (re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), line.split(" ")[1]) for line in mounts)
        return os.path.normpath(path) in points
