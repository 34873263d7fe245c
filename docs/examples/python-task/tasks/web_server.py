"""Python tasks of one's own. The module's name is the task's."""

import contextlib
import logging
import urllib.request

from teuthology import misc
from teuthology.contextutil import safe_while
from teuthology.orchestra import run

log = logging.getLogger(__name__)


@contextlib.contextmanager
def task(ctx, config):
    """
    Serves a page on a role's node until the job ends.

        - web_server: {role: server.0, port: 8123}
    """
    (node,) = ctx.cluster.only(config["role"]).remotes
    directory = f"{misc.get_testdir(ctx)}/archive/pages"
    node.write_file(f"{directory}/index.html", "hello", mkdir=True)
    # daemon-helper ends the server when its input is closed, or when the connection is lost.
    server = node.run(
        args=["daemon-helper", "term", "python3", "-m", "http.server", "-b", node.ip_address, "-d", directory, config["port"]],
        stdin=run.PIPE,
        wait=False,
    )
    # Later Python tasks see what this one puts in ctx.
    ctx.page_url = f"http://{node.hostname}:{config['port']}/"
    try:
        yield
    finally:
        server.stdin.close()
        server.wait()


def check(ctx, config):
    """
    Waits for the page, and fails unless it has the text.

        - web_server.check: {text: hello}
    """
    with safe_while(sleep=0.2, tries=300, action="wait for the server") as proceed:
        while proceed():
            with contextlib.suppress(OSError), urllib.request.urlopen(ctx.page_url) as reply:
                page = reply.read().decode()
                break
    log.info("The page says: %s", page)
    assert config["text"] in page, f"the page says {page!r}"
