"""Making and mounting a file system on a client's block device."""

from __future__ import annotations

import contextlib
from typing import Any, Callable, Iterator

from teuthology import misc

DeviceOf = Callable[[Any, str], str]


def default_image_name(role: str) -> str:
    return f"testimage.{role}"


def _by_role(config: Any) -> dict[str, Any]:
    assert isinstance(config, (list, dict)), "The config must be a list of roles, or a mapping from roles"
    return config if isinstance(config, dict) else dict.fromkeys(config)


@contextlib.contextmanager
def generic_mkfs(ctx: Any, config: Any, devname_rtn: DeviceOf) -> Iterator[None]:
    """Makes a file system for each role, whose config may set ``image_name`` and ``fs_type``."""
    for role, options in _by_role(config).items():
        (remote,) = ctx.cluster.only(role).remotes
        image = (options or {}).get("image_name", default_image_name(role))
        remote.run(args=["sudo", "mkfs", "-t", (options or {}).get("fs_type", "ext3"), devname_rtn(ctx, image)])
    yield


@contextlib.contextmanager
def generic_mount(ctx: Any, config: Any, devname_rtn: DeviceOf) -> Iterator[None]:
    """Mounts each role's image until the task is unwound. A role's value in the config may name the image."""
    with contextlib.ExitStack() as undo:
        for role, image in _by_role(config).items():
            (remote,) = ctx.cluster.only(role).remotes
            point = f"{misc.get_testdir(ctx)}/mnt.{misc.split_role(role)[2]}"
            remote.run(args=["mkdir", "--", point])
            undo.callback(remote.run, args=["rmdir", "--", point])
            remote.run(args=["sudo", "mount", devname_rtn(ctx, image or default_image_name(role)), point])
            undo.callback(remote.run, args=["sudo", "umount", point])
        yield
