package io.loligo.cli;

import java.util.List;
import java.util.Optional;

/** Teuthology's flags that have no meaning here, and what takes their place. */
final class FormerFlags {
    private record Former(String commands, String flags, String instead) {}

    private static final List<Former> ALL = List.of(
            new Former("openstack", "--setup", "No set-up is needed. For a controller in the cloud, use --controller."),
            new Former(
                    "openstack",
                    "--controller-cpus --controller-ram --controller-disk",
                    "Use --controller, and controller.machine in the site file."),
            new Former("openstack", "--nameserver", "Set openstack.nameserver in the site file, for your --user-data."),
            new Former(
                    "openstack suite",
                    "--teuthology-git-url --teuthology-branch -t --ceph-workbench-git-url --ceph-workbench-branch",
                    "Jobs run with the Loligo that is installed. For anything more on a controller, use controller.setup in the site file."),
            new Former("openstack", "--test-repo", "Give a YAML file with overrides.install.repos."),
            new Former(
                    "openstack",
                    "--no-canonical-tags",
                    "Loligo builds no packages. Give 'install' a repo, or a shaman in the site file."),
            new Former("openstack", "-p --priority", "Only the queue has priorities: use 'loligo suite -m openstack'."),
            new Former(
                    "openstack suite",
                    "-n --newest --validate-sha1",
                    "Loligo looks for no older build. Name one with --sha1; 'install' fails if it does not exist."),
            new Former(
                    "openstack suite schedule",
                    "--timeout",
                    "The mail goes when the run ends. For a time limit, use 'loligo results --timeout TIME --email ADDRESS'."),
            new Former(
                    "openstack",
                    "--sleep-before-teardown",
                    "Use --keep, or give a YAML file with sleep_before_teardown."),
            new Former("suite", "--throttle", "Queueing costs the cloud nothing. Give --throttle to the worker."),
            new Former("suite", "--rocketchat", "Use --email."),
            new Former(
                    "suite",
                    "--archive-upload --archive-upload-url",
                    "When the run has ended, use 'loligo openstack --upload --archive-upload PLACE' on its worker's host."),
            new Former(
                    "schedule results",
                    "--first-in-suite --seed --subset --no-nested-subset",
                    "A rerun needs no marker: each job's config is kept whole."),
            new Former("kill", "-m --machine-type", "The run's name is enough."),
            new Former("nuke", "-p --pid", "Stop the job with 'loligo kill'."),
            new Former("nuke", "-s --synch-clocks", "Use the task 'clock'."),
            new Former("nuke", "-i --noipmi", "Loligo never uses IPMI, so leave it out."),
            new Former("nuke", "-k --keep-logs", "Logs are in the job's archive. Use --dry-run to see what would go."),
            new Former("nuke", "--stale-openstack", "Use 'loligo openstack --teardown --expired'."),
            new Former(
                    "nuke",
                    "-m --machine-type",
                    "Choose with 'loligo lock --list-targets -m TYPE', and give that to --targets."),
            new Former(
                    "coverage",
                    "--cov-tools-dir --skip-init",
                    "The jobs make their own lcov traces, and this only merges them."));

    private FormerFlags() {}

    static Optional<String> instead(String command, String flag) {
        return ALL.stream()
                .filter(former -> List.of(former.commands.split(" ")).contains(command)
                        && List.of(former.flags.split(" ")).contains(flag))
                .map(Former::instead)
                .findFirst();
    }
}
