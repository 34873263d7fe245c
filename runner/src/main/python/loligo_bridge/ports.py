"""Sends this process's TCP connections to the nodes through SSH, so that no port need be opened to the controller."""

from __future__ import annotations

import errno
import os
import socket
from typing import Any, Sequence

import gevent.socket

from loligo_bridge import java
from teuthology.orchestra.remote import NodeFacts


def route_through_ssh(nodes: Sequence[NodeFacts]) -> None:
    by_host: dict[str, NodeFacts] = {}
    for node in nodes:
        for host in (node.address, node.ip_address, node.name, *node.host_names):
            # A task that connects to these addresses means a server on the controller.
            if host not in ("localhost", "127.0.0.1", "::1"):
                by_host.setdefault(host, node)
    _patch_lookups(by_host)
    _patch_connect(by_host)
    for variable in ("no_proxy", "NO_PROXY"):
        listed = os.environ.get(variable) or os.environ.get(variable.swapcase())
        if listed != "*":
            os.environ[variable] = ",".join(filter(None, [listed, *by_host]))


def _patch_lookups(by_host: dict[str, NodeFacts]) -> None:
    """Resolves the nodes' names, which the controller's DNS may not know."""

    def patch(module: Any, function: str) -> None:
        original = getattr(module, function)

        def look_up(host: Any, *args: Any, **kwargs: Any) -> Any:
            return original(by_host[host].ip_address if host in by_host else host, *args, **kwargs)

        setattr(module, function, look_up)

    for module in (socket, gevent.socket):
        for function in ("getaddrinfo", "gethostbyname"):
            patch(module, function)


def _patch_connect(by_host: dict[str, NodeFacts]) -> None:
    connect, connect_ex = gevent.socket.socket.connect, gevent.socket.socket.connect_ex

    def forwarded(sock: Any, address: Any) -> Any:
        if sock.type != socket.SOCK_STREAM or not isinstance(address, tuple) or address[0] not in by_host:
            return address
        try:
            host, port = java.ask("Forward", node=by_host[address[0]].index, port=address[1])
        except java.RequestError as error:
            raise ConnectionRefusedError(errno.ECONNREFUSED, str(error)) from None
        return ("::ffff:" + host if sock.family == socket.AF_INET6 and host == "127.0.0.1" else host, port)

    def connect_forwarded(sock: Any, address: Any) -> None:
        connect(sock, forwarded(sock, address))

    def connect_ex_forwarded(sock: Any, address: Any) -> int:
        try:
            return int(connect_ex(sock, forwarded(sock, address)))
        except ConnectionRefusedError:
            return errno.ECONNREFUSED

    setattr(gevent.socket.socket, "connect", connect_forwarded)
    setattr(gevent.socket.socket, "connect_ex", connect_ex_forwarded)
