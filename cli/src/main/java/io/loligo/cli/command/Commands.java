package io.loligo.cli.command;

import io.loligo.facets.Durations;
import io.loligo.facets.matrix.Subset;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;

/** The list of Loligo's commands, and the set-up of their parser. */
public final class Commands {
    private static final List<String> NAMES = List.of(
            "init",
            "openstack",
            "run",
            "soak",
            "expand",
            "describe",
            "tasks",
            "ls",
            "results",
            "compare",
            "investigate",
            "report",
            "prune-logs",
            "coverage",
            "suite",
            "schedule",
            "queue",
            "worker",
            "kill",
            "release",
            "wait",
            "inventory",
            "lock",
            "updatekeys",
            "nuke",
            "store",
            "serve",
            "token",
            "ssh",
            "doctor",
            "schema",
            "local-cloud",
            "warm-up");

    private Commands() {}

    /**
     * Returns only the command that the arguments name, or all if they name none. Reading every command's flags would
     * slow each start.
     */
    public static Subcommand[] neededFor(String[] arguments) {
        List<String> names = arguments.length > 0 && NAMES.contains(arguments[0]) ? List.of(arguments[0]) : NAMES;
        return names.stream().map(Commands::named).toArray(Subcommand[]::new);
    }

    public static CommandLine parser(Object command, Subcommand... subcommands) {
        CommandLine line = new CommandLine(command);
        Stream.of(subcommands).forEach(line::addSubcommand);
        return line.setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setOverwrittenOptionsAllowed(true)
                .setUsageHelpWidth(110)
                .setUsageHelpLongOptionsMaxWidth(30)
                .registerConverter(Duration.class, Durations::parse)
                .registerConverter(Subset.class, Subset::parse)
                .registerConverter(YesOrNo.class, YesOrNo::parse);
    }

    private static Subcommand named(String name) {
        return switch (name) {
            case "openstack" -> new OpenStackCommand();
            case "run" -> new RunCommand();
            case "tasks" -> new TasksCommand();
            case "doctor" -> new DoctorCommand();
            case "expand" -> new ExpandCommand();
            case "describe" -> new DescribeCommand();
            case "ls" -> new LsCommand();
            case "results" -> new ResultsCommand();
            case "compare" -> new CompareCommand();
            case "investigate" -> new InvestigateCommand();
            case "report" -> new ReportCommand();
            case "prune-logs" -> new PruneLogsCommand();
            case "coverage" -> new CoverageCommand();
            case "token" -> new TokenCommand();
            case "suite" -> new SuiteCommand();
            case "schedule" -> new ScheduleCommand();
            case "queue" -> new QueueCommand();
            case "worker" -> new WorkerCommand();
            case "kill" -> new KillCommand();
            case "release" -> new ReleaseCommand();
            case "wait" -> new WaitCommand();
            case "inventory" -> new InventoryCommand();
            case "lock" -> new LockCommand();
            case "updatekeys" -> new UpdateKeysCommand();
            case "nuke" -> new NukeCommand();
            case "store" -> new StoreCommand();
            case "soak" -> new SoakCommand();
            case "init" -> new InitCommand();
            case "schema" -> new SchemaCommand();
            case "warm-up" -> new WarmUpCommand();
            case "serve" -> new ServeCommand();
            case "ssh" -> new SshCommand();
            case "local-cloud" -> new LocalCloudCommand();
            default -> throw new IllegalArgumentException(name);
        };
    }
}
