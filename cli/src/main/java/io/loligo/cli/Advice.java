package io.loligo.cli;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Suggests what to use in place of an unsupported command or flag, such as a newcomer's guess or one of teuthology's
 * flags.
 */
final class Advice {
    private record Entry(String commands, String flags, String instead) {}

    private static final List<Entry> ALL = List.of(
            new Entry("loligo", "teardown --teardown", "Use 'loligo openstack --teardown'."),
            new Entry("loligo", "upload --upload", "Use 'loligo openstack --upload'."),
            new Entry("loligo run", "--suite", "Use 'loligo openstack --suite'."),
            new Entry("expand describe", "--suite", "Give the suite without a flag."),
            new Entry("suite schedule", "--cloud", "Queue with -m openstack, and give --cloud to the worker."),
            new Entry("openstack", "--setup", "No set-up is needed. For a controller in the cloud, use --controller."),
            new Entry(
                    "openstack",
                    "--controller-cpus --controller-ram --controller-disk",
                    "Use --controller, and controller.machine in the site file."),
            new Entry("openstack", "--nameserver", "Set openstack.nameserver in the site file, for your --user-data."),
            new Entry(
                    "openstack suite",
                    "--teuthology-git-url --teuthology-branch -t --ceph-workbench-git-url --ceph-workbench-branch",
                    "Jobs run with the Loligo that is installed. For anything more on a controller, use controller.setup in the site file."),
            new Entry("openstack", "--test-repo", "Give a YAML file with overrides.install.repos."),
            new Entry(
                    "openstack",
                    "--no-canonical-tags",
                    "Loligo builds no packages. Give 'install' a repo, or a shaman in the site file."),
            new Entry("openstack", "-p --priority", "Only the queue has priorities: use 'loligo suite -m openstack'."),
            new Entry(
                    "openstack suite",
                    "-n --newest --validate-sha1",
                    "Loligo looks for no older build. Name one with --sha1; 'install' fails if it does not exist."),
            new Entry(
                    "openstack suite schedule",
                    "--timeout",
                    "The mail is sent when the run ends. For a time limit, use 'loligo results --timeout TIME --email ADDRESS'."),
            new Entry(
                    "openstack",
                    "--sleep-before-teardown",
                    "Use --keep, or give a YAML file with sleep_before_teardown."),
            new Entry("suite", "--throttle", "Queueing costs the cloud nothing. Give --throttle to the worker."),
            new Entry("suite", "--rocketchat", "Use --email."),
            new Entry(
                    "suite",
                    "--archive-upload --archive-upload-url",
                    "When the run has ended, use 'loligo openstack --upload --archive-upload PLACE' on its worker's host."),
            new Entry(
                    "schedule results",
                    "--first-in-suite --seed --subset --no-nested-subset",
                    "A rerun needs no marker: each job's config is kept whole."),
            new Entry("kill", "-m --machine-type", "The run's name is enough."),
            new Entry("nuke", "-p --pid", "Stop the job with 'loligo kill'."),
            new Entry("nuke", "-s --synch-clocks", "Use the task 'clock'."),
            new Entry("nuke", "-i --noipmi", "Loligo never uses IPMI, so leave it out."),
            new Entry(
                    "nuke",
                    "-k --keep-logs",
                    "Logs are in the job's archive. Use --dry-run to see what would be removed."),
            new Entry("nuke", "--stale-openstack", "Use 'loligo openstack --teardown --expired'."),
            new Entry(
                    "nuke",
                    "-m --machine-type",
                    "Choose with 'loligo lock --list-targets -m TYPE', and give that to --targets."),
            new Entry(
                    "coverage",
                    "--cov-tools-dir --skip-init",
                    "The jobs make their own lcov traces, and this only merges them."));

    private Advice() {}

    /** Returns general advice for an unknown flag that has no entry here and is not a likely misspelling. */
    static Optional<String> inGeneral(String command) {
        return Optional.ofNullable(Map.of(
                        "loligo",
                        "Flags come after the command's name.",
                        "soak",
                        "If the flag is meant for the command to run, put -- before that command.",
                        "ssh",
                        "If the flag is meant for the command to run, put -- before that command.")
                .get(command));
    }

    static Optional<String> instead(String command, String flag) {
        return ALL.stream()
                .filter(entry -> List.of(entry.commands.split(" ")).contains(command)
                        && List.of(entry.flags.split(" ")).contains(flag))
                .map(Entry::instead)
                .findFirst();
    }
}
