"""Power control for a node."""

from __future__ import annotations

import logging

from loligo_bridge import java
from loligo_bridge.names import ExplainsMissingNames

log = logging.getLogger(__name__)

_BOOT_SECONDS = 300


class Console(ExplainsMissingNames):
    """Teuthology switches power through IPMI. Loligo asks the cloud or the hypervisor."""

    def __init__(self, node: int, name: str, has_power_control: bool) -> None:
        self.has_ipmi_credentials = has_power_control
        self._node = node
        self._name = name

    def power_off(self) -> None:
        """Cuts the power, with no shutdown. The disks are kept."""
        log.info("Cutting the power of %s.", self._name)
        java.ask("Power", node=self._node, on=False)

    def power_on(self) -> None:
        log.info("Turning on %s.", self._name)
        java.ask("Power", node=self._node, on=True)

    def check_status(self, timeout: float | None = None) -> bool:
        """Returns whether Loligo can log in to the node before the timeout."""
        try:
            java.ask("Reconnect", node=self._node, seconds=timeout or _BOOT_SECONDS)
            return True
        except java.RequestError as error:
            log.warning("%s", error)
            return False
