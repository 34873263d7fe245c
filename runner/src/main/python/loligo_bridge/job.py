"""The main loop of a job's Python process. It keeps running between tasks, and so do the greenlets that tasks start."""

from __future__ import annotations

import logging

import gevent.os
import yaml

from loligo_bridge import frames, java, names, ports, startup
from loligo_bridge.context import JobContext
from loligo_bridge.frames import Message
from loligo_bridge.outcome import Outcome
from loligo_bridge.running_task import RunningTask
from teuthology.config import config as site
from teuthology.orchestra.cluster import Cluster
from teuthology.orchestra.remote import NodeFacts, Remote


def serve(incoming: int, outgoing: int) -> None:
    gevent.os.make_nonblocking(incoming)
    reader = frames.Reader(incoming, gevent.os.nb_read)
    java.connect(frames.Writer(outgoing))
    _send_logging_to_java()
    names.import_teuthology()
    try:
        start, _ = reader.receive()
        ctx = _make_context(start)
        _dispatch(reader, ctx, Outcome(ctx, start["suite"]))
    except EOFError:
        startup.exit_now(0)


def _send_logging_to_java() -> None:
    logging.basicConfig(level=logging.INFO, handlers=[java.LogHandler()], format="%(message)s")
    # Libraries stay at INFO, since their debug lines hold whole requests, with credentials.
    for name in ("tasks", "teuthology"):
        logging.getLogger(name).setLevel(logging.DEBUG)


def _make_context(start: Message) -> JobContext:
    job = yaml.safe_load(start["job"])
    nodes = [NodeFacts(index=index, **node) for index, node in enumerate(start["nodes"])]
    names.use_suite(start["suite"])
    site.load(yaml.safe_load(start["site"]), job, start["test_directory"], nodes[0].user if nodes else None)
    ports.route_through_ssh(nodes)
    return JobContext(
        cluster=Cluster([(Remote.of_node(node), list(node.roles)) for node in nodes]),
        config=job,
        archive=start["archive"],
        summary={"success": True, "owner": job.get("owner"), "description": job.get("description")},
        teuthology_config=site,
        os_type=None,
        os_version=None,
    )


def _dispatch(reader: frames.Reader, ctx: JobContext, outcome: Outcome) -> None:
    tasks: dict[int, RunningTask] = {}
    while True:
        message, data = reader.receive()
        kind = message["type"]
        if kind == "Enter":
            tasks[message["id"]] = RunningTask(message, ctx, outcome, on_end=tasks.pop)
        elif kind == "Leave":
            tasks[message["task"]].leave(message)
        elif kind == "Cancel":
            java.tell("Cancelling", id=message["id"])
            outcome.error_for(message["failure"])
            for task in list(tasks.values()):
                task.cancel(message["id"])
        elif kind == "Finish":
            outcome.report(message["id"])
        else:
            java.deliver(message, data)
