"""Helpers that nearly every task uses."""

from teuthology.misc.files import (
    delete_file,
    feed_many_stdins_and_close,
    get_file,
    pull_directory,
    pull_directory_tarball,
    write_file,
)
from teuthology.misc.health import stop_daemons_of_type, wait_until_healthy, wait_until_osds_up
from teuthology.misc.local import config_file, deep_merge, sh
from teuthology.misc.nodes import (
    get_archive_dir,
    get_distro,
    get_distro_version,
    get_scratch_devices,
    get_system_type,
    get_test_user,
    get_testdir,
    reboot,
    reconnect,
)
from teuthology.misc.roles import (
    all_roles,
    all_roles_of_type,
    ceph_role,
    cluster_roles_of_type,
    get_clients,
    get_first_mon,
    get_mon_names,
    is_type,
    num_instances_of_type,
    replace_all_with_clients,
    roles_of_type,
    split_role,
)
