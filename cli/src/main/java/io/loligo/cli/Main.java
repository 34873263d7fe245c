package io.loligo.cli;

import io.loligo.cli.command.Commands;
import io.loligo.cli.command.Subcommand;
import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Interrupts;
import io.loligo.cli.terminal.Listing;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.ReportedWait;
import io.loligo.runner.app.Workspace;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

@Command(
        name = "loligo",
        description = "Runs tests that need several machines, on an OpenStack cloud or on your own hosts.",
        footer = {"", "To try it, with no cloud: loligo openstack --suite dummy"},
        synopsisSubcommandLabel = "COMMAND")
public final class Main {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    @Option(names = "--version", versionHelp = true, scope = ScopeType.INHERIT, description = "Show the version.")
    boolean version;

    @Option(
            names = {"-v", "--verbose"},
            scope = ScopeType.INHERIT,
            description = "Say more, such as each request to the cloud, and stack traces.")
    boolean verbose;

    private final Environment environment;
    private final Terminal terminal;

    private Main(Environment environment, Terminal terminal) {
        this.environment = environment;
        this.terminal = terminal;
    }

    public static void main(String[] arguments) {
        Terminal terminal = Terminal.ofProcess();
        Interrupts.sendTo(Thread.currentThread(), terminal);
        int exitCode = execute(Environment.ofProcess(), terminal, arguments);
        stopHttpClients();
        System.exit(exitCode);
    }

    /** Java waits 0.3 s at its exit for the thread of each open HTTP client, and Java 17 has no method to close one. */
    private static void stopHttpClients() {
        Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().matches("HttpClient-\\d+-SelectorManager"))
                .forEach(Thread::interrupt);
    }

    /** Runs one command, and returns its exit code. */
    public static int execute(Environment environment, Terminal terminal, String... arguments) {
        return new Main(environment, terminal).execute(withHelpAsAFlag(arguments));
    }

    private static String[] withHelpAsAFlag(String[] arguments) {
        return arguments.length > 0 && arguments[0].equals("help")
                ? Stream.concat(Stream.of(arguments).skip(1), Stream.of("--help"))
                        .toArray(String[]::new)
                : arguments;
    }

    static CommandLine withAllCommands() {
        return Commands.parser(
                new Main(Environment.ofProcess(), Terminal.ofProcess()), Commands.neededFor(new String[0]));
    }

    private int execute(String[] arguments) {
        CommandLine line = Commands.parser(this, Commands.neededFor(arguments));
        try {
            CommandLine.ParseResult parsed = line.parseArgs(arguments);
            configureLogging();
            // Picocli does not reject unknown arguments when --help is given.
            if (!parsed.unmatched().isEmpty()) {
                throw new UnmatchedArgumentException(line, parsed.unmatched());
            }
            CommandLine chosen =
                    parsed.hasSubcommand() ? parsed.subcommand().commandSpec().commandLine() : line;
            if (version) {
                terminal.result("loligo " + Main.class.getPackage().getImplementationVersion());
            } else if (help) {
                terminal.result(Usage.of(chosen));
            } else if (chosen.getCommand() instanceof Subcommand command) {
                try (ReportedWait.Scope reports = ReportedWait.reportTo(terminal::progress)) {
                    return command.run(new Workspace(environment, terminal), terminal)
                            .code();
                }
            } else {
                terminal.progress(Usage.of(line));
                return ExitCode.BAD_INPUT.code();
            }
            return ExitCode.PASSED.code();
        } catch (Listing.BrokenPipe e) {
            return ExitCode.PASSED.code();
        } catch (Throwable e) {
            return report(e).code();
        }
    }

    /** Turns logging on for Loligo only. Some libraries would print credentials at their debug level. */
    private void configureLogging() {
        System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "off");
        System.setProperty("org.slf4j.simpleLogger.log.io.loligo", verbose ? "debug" : "warn");
        // The SSH library logs under the class names of Loligo's subclasses, so silence that package too.
        System.setProperty("org.slf4j.simpleLogger.log.io.loligo.runner.remote.ssh", "off");
        System.setProperty("org.slf4j.simpleLogger.showThreadName", "false");
        System.setProperty("org.slf4j.simpleLogger.showLogName", "false");
    }

    private ExitCode report(Throwable failure) {
        if (verbose) {
            failure.printStackTrace();
        }
        if (failure instanceof InterruptedException || Interrupts.wasSent()) {
            terminal.progress("Interrupted.");
            return ExitCode.INTERRUPTED;
        } else if (failure instanceof ParameterException usage) {
            terminal.error(explain(usage));
            return ExitCode.BAD_INPUT;
        } else if (failure instanceof InputException || failure instanceof UnavailableException) {
            terminal.error(Words.cause(failure));
            return failure instanceof InputException ? ExitCode.BAD_INPUT : ExitCode.UNAVAILABLE;
        }
        terminal.error("unexpected: " + failure + ". This is a fault in Loligo; --verbose shows where.");
        return ExitCode.UNAVAILABLE;
    }

    private static String explain(ParameterException usage) {
        CommandLine.Model.CommandSpec command = usage.getCommandLine().getCommandSpec();
        String problem =
                usage.getCause() instanceof InputException cause ? Words.cause(cause) : usage.getMessage() + ".";
        if (usage instanceof UnmatchedArgumentException unmatched) {
            String typed = unmatched.getUnmatched().get(0).replaceAll("=.*", "");
            Set<String> known = typed.startsWith("-")
                    ? command.optionsMap().keySet()
                    : command.subcommands().keySet();
            problem = "'" + command.qualifiedName() + "' does not take '" + typed + "'."
                    + Advice.instead(command.name(), typed)
                            .or(() -> Words.nearMiss(typed, known)
                                    .filter(any -> typed.length() > 2)
                                    .map(meant -> "Did you mean '" + meant + "'?"))
                            .or(() -> Advice.inGeneral(command.name()).filter(any -> typed.startsWith("-")))
                            .map(advice -> " " + advice)
                            .orElse("");
        }
        return problem + " See '" + command.qualifiedName() + " --help'.";
    }
}
