"""Finds the errors in XML reports on a node."""

from __future__ import annotations

import gzip
import io
import logging
import shlex
from typing import TYPE_CHECKING, Any, Iterator
from xml.etree import ElementTree

import yaml

if TYPE_CHECKING:
    from teuthology.orchestra.remote import Remote

log = logging.getLogger(__name__)


class Scanner:
    def __init__(self, remote: Remote | None = None) -> None:
        self.remote = remote
        self.summary_data: list[dict[str, Any]] = []

    def scan_all_files(self, path_regex: str) -> list[str]:
        """Returns a message for each file that has an error. The argument is a shell glob, which may match no file."""
        assert self.remote is not None, "The scanner has no node"
        paths = self.remote.sh(f'for file in {path_regex}; do [ ! -f "$file" ] || echo "$file"; done').splitlines()
        texts = (self._scan(path, _elements(_read(self.remote, path))) for path in paths)
        return [text for text in texts if text]

    def write_summary(self, yaml_path: str) -> None:
        """Appends what was found to a file on the controller."""
        if self.summary_data:
            with open(yaml_path, "a") as file:
                yaml.safe_dump(self.summary_data, file)

    def _scan(self, path: str, elements: Iterator[ElementTree.Element]) -> str | None:
        raise NotImplementedError()


class ValgrindScanner(Scanner):
    def _scan(self, path: str, elements: Iterator[ElementTree.Element]) -> str | None:
        error = next((each for each in elements if each.tag == "error"), None)
        if error is None:
            return None
        kind = error.findtext("kind", "")
        frames = [
            {"file": "/".join(filter(None, [frame.findtext("dir"), frame.findtext("file")])),
             "line": frame.findtext("line", ""),
             "function": frame.findtext("fn", "")}
            for frame in error.findall("stack[1]/frame")[:5]
        ]
        self.summary_data.append({"kind": kind, "traceback": frames, "file_path": path})
        return "\n".join([f"valgrind error: {kind}", *(frame["function"] for frame in frames[:3])])


class UnitTestScanner(Scanner):
    def _scan(self, path: str, elements: Iterator[ElementTree.Element]) -> str | None:
        failures = [
            {"kind": fault.tag,
             "testsuite": case.get("classname", ""),
             "testcase": case.get("name", ""),
             "message": (fault.get("message") or fault.text or "").strip()}
            for case in elements if case.tag == "testcase"
            for fault in case if fault.tag in ("failure", "error")
        ]
        if not failures:
            return None
        self.summary_data.append({"file_path": path, "failures": failures})
        first = failures[0]
        return f"{first['testsuite']}.{first['testcase']}: {' '.join(first['message'].split())[:300]}"


def _read(remote: Remote, path: str) -> bytes:
    """Reads a report, retrying as root, since daemons run as root. A file that cannot be read counts as empty."""
    for sudo in (False, True):
        try:
            content: bytes = remote.read_file(shlex.quote(path), sudo=sudo)
            return gzip.decompress(content) if content[:2] == b"\x1f\x8b" else content
        except (OSError, EOFError, RuntimeError) as error:
            log.warning("Cannot read %s: %s", path, error)
    return b""


def _elements(content: bytes) -> Iterator[ElementTree.Element]:
    """Yields each complete element. A killed program leaves a truncated report, whose first part is still used."""
    try:
        yield from (element for _, element in ElementTree.iterparse(io.BytesIO(content)))
    except ElementTree.ParseError as error:
        log.debug("The rest of the report is not XML: %s", error)
