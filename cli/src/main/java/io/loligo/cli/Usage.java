package io.loligo.cli;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/**
 * The text of {@code --help}. It groups the commands by their purpose, and the many flags of {@code openstack} by their
 * topic.
 */
final class Usage {
    private static final List<Group> COMMANDS = List.of(
            new Group("Write tests", "init expand describe tasks schema"),
            new Group("Run tests", "openstack run soak doctor kill wait"),
            new Group("Find out why a job failed", "ls results compare investigate ssh release serve token"),
            new Group("Share a lab", "suite schedule queue worker inventory lock updatekeys nuke"),
            new Group("Manage old results", "report prune-logs coverage store"));

    private static final List<Group> OPENSTACK_FLAGS = List.of(
            new Group(
                    "Usual flags",
                    "--suite --cloud --key-name --filter --env --reuse --keep --dry-run --upload --teardown"),
            new Group("Running earlier jobs again", "--resume --rerun --rerun-statuses --rerun-jobs --edited"),
            new Group(
                    "Choosing and changing jobs",
                    "--filter-all --filter-out --subset --no-nested-subset --cover --limit --seed --num"
                            + " --distro --distro-version --arch --set --revision --project"),
            new Group("Where the suite is", "--suite-dir --suite-repo --suite-branch --suite-sha1 --suite-relpath"),
            new Group(
                    "How jobs run",
                    "--simultaneous-jobs --boot-ahead --retries --fail-fast --pause-on-failure --detach --no-page --controller"),
            new Group(
                    "Machines",
                    "--image --flavor-pattern --network --floating-network --ipv6 --allow-from --jump-host --key-filename"
                            + " --availability-zone --volume-type --user-data --throttle --boot-timeout"),
            new Group(
                    "Keeping and deleting machines",
                    "--no-reuse --idle-time --keep-for --cluster --name --owner --run --expired --force"),
            new Group("Results", "--archive --archive-upload --archive-upload-url --upload-private --email --json"),
            new Group("Only for Ceph's suites", "--ceph --sha1 --ceph-repo --flavor --kernel"));

    private static final String OPENSTACK_EXAMPLES = """

            Examples:
              loligo openstack --suite dummy                       Try Loligo. It needs no cloud.
              loligo openstack --suite qa/nightly --reuse          Run your suite on your cloud.
              loligo openstack --rerun latest --edited --reuse     Run the failed jobs again after a fix.
              loligo openstack --teardown                          Delete all machines that are left.

            """;

    /** A heading in the help, and the space-separated names of the commands or flags under it. */
    private record Group(String heading, String names) {}

    private Usage() {}

    static String of(CommandLine command) {
        Map<String, CommandLine.IHelpSectionRenderer> sections = command.getHelpSectionMap();
        if (command.getParent() == null) {
            sections.put(UsageMessageSpec.SECTION_KEY_COMMAND_LIST_HEADING, help -> "");
            sections.put(
                    UsageMessageSpec.SECTION_KEY_COMMAND_LIST,
                    help -> grouped(COMMANDS, help.subcommands(), names -> help.commandList(names)));
        } else if (command.getCommandName().equals("openstack")) {
            sections.put(UsageMessageSpec.SECTION_KEY_PARAMETER_LIST_HEADING, help -> OPENSTACK_EXAMPLES);
            sections.put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, Usage::flags);
        }
        return command.getUsageMessage(Help.Ansi.OFF).stripTrailing();
    }

    private static String flags(Help help) {
        Map<String, OptionSpec> shown = new LinkedHashMap<>();
        help.commandSpec().options().stream()
                .filter(option -> !option.hidden())
                .forEach(option -> shown.put(option.longestName(), option));
        return grouped(OPENSTACK_FLAGS, shown, group -> help.optionListExcludingGroups(List.copyOf(group.values())));
    }

    /** Lists the items under their groups' headings. Items in no group come last, so that the help omits nothing. */
    private static <T> String grouped(List<Group> groups, Map<String, T> all, Function<Map<String, T>, String> list) {
        Map<String, T> rest = new LinkedHashMap<>(all);
        StringBuilder text = new StringBuilder();
        for (Group group : groups) {
            Map<String, T> members = new LinkedHashMap<>();
            Stream.of(group.names.split(" ", -1))
                    .filter(rest::containsKey)
                    .forEach(name -> members.put(name, requireNonNull(rest.remove(name))));
            text.append("\n").append(group.heading).append(":\n").append(list.apply(members));
        }
        return text + (rest.isEmpty() ? "" : "\nOthers:\n" + list.apply(rest));
    }
}
