package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.RunDisplay;
import io.loligo.cli.terminal.Terminal;
import io.loligo.runner.app.Drifter;
import io.loligo.runner.app.RunSoak;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.machines.Keep;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "soak",
        description = "Repeat a command on a pool of nodes, or a whole job, until one repetition fails.",
        sortOptions = false,
        customSynopsis = {
            "loligo soak [--nodes HOSTS | --cloud NAME --count N] [--repo URL] [FLAG...] [-- COMMAND...]",
            "       loligo soak --job FILE [FLAG...]"
        })
final class SoakCommand implements Subcommand {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(
            paramLabel = "COMMAND",
            description =
                    "The command to repeat. A single argument is run by bash. PAUSE DURATION ARGUMENTS... runs Gradle in a loop, as in the soak tool Drifter. Default: ./gradlew cleanTest test --info --stacktrace --no-daemon.")
    List<String> command = new ArrayList<>();

    @Option(
            names = "--nodes",
            paramLabel = "HOSTS",
            split = ",",
            description =
                    "The nodes, each as [user@]host[:port]. Default: DRIFTER_NODES, else this machine alone, in this directory.")
    List<String> nodes = new ArrayList<>();

    @Option(names = "--count", paramLabel = "N", description = "With --cloud, how many machines. Default: 1.")
    int count = 1;

    @Option(
            names = "--repo",
            paramLabel = "URL",
            description = "A git repository to clone once, and to copy to each node at the same commit.")
    Optional<String> repo = Optional.empty();

    @Option(
            names = "--branch",
            paramLabel = "NAME",
            description = "A branch, tag or commit. Default: the repository's own.")
    Optional<String> branch = Optional.empty();

    @Option(
            names = "--subdir",
            paramLabel = "DIR",
            description = "The directory of the repository in which the command runs.")
    Optional<String> subdirectory = Optional.empty();

    @Option(
            names = "--job",
            paramLabel = "FILE",
            description = "Repeat this job's tasks instead, on one set of machines. If repeated, the files are merged.")
    List<String> files = new ArrayList<>();

    @Option(
            names = "--duration",
            paramLabel = "TIME",
            description = "Start no repetition after this long. Default: go on until interrupted.")
    Optional<Duration> duration = Optional.empty();

    @Option(names = "--repetitions", paramLabel = "N", description = "Stop after N repetitions on each node.")
    Optional<Integer> repetitions = Optional.empty();

    @Option(names = "--pause", paramLabel = "TIME", description = "How long to wait between repetitions.")
    Optional<Duration> pause = Optional.empty();

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            description = "A repetition that takes longer has failed. The threads of its JVMs are dumped.")
    Optional<Duration> timeout = Optional.empty();

    @Option(
            names = "--collect",
            paramLabel = "GLOB",
            description =
                    "Files to fetch after a failure, in addition to its log. Default: Gradle's and Maven's reports.")
    List<String> reports = new ArrayList<>();

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description =
                    "Save those files as DIR/<host>-<port>/<stamp>.tgz. Default: out. With --job, the job's directory.")
    Optional<Path> out = Optional.empty();

    @Option(
            names = "--keep",
            paramLabel = "WHICH",
            description = "Whether a cloud's machines stay until a teardown: none (the default), failed or all.")
    Optional<Keep> keep = Optional.empty();

    @Mixin
    ReuseOptions reuseOptions = new ReuseOptions();

    @Option(names = "--print-env", description = "List Drifter's variables, with their values.")
    boolean printsVariables;

    @Mixin
    ChangeOptions changeOptions = new ChangeOptions();

    @Mixin
    CloudOptions cloudOptions = new CloudOptions();

    @Option(names = "--no-page", description = "Do not start the web page in the background, as in a CI job.")
    boolean noPage;

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        if (printsVariables) {
            new Drifter(workspace.environment()).variables().forEach(terminal::result);
            return ExitCode.PASSED;
        }
        RunDisplay display =
                new RunDisplay(workspace, terminal, noPage ? RunDisplay.Show.RUN : RunDisplay.Show.PAGE, true);
        RunSoak.Result result = new RunSoak(
                        workspace,
                        new RunSoak.Request(
                                new RunSoak.Pool(
                                        nodes,
                                        count,
                                        reuseOptions.retention(keep, Keep.NONE),
                                        cloudOptions.request(Optional.empty()),
                                        Flags.typed(spec, cloudOptions)),
                                new RunSoak.Work(command, repo, branch, subdirectory, files),
                                new RunSoak.Pace(duration, repetitions, pause, timeout),
                                reports,
                                out,
                                changeOptions.changes()))
                .run(display);
        display.listWhatStays(result.place());
        result.summary().ifPresent(text -> terminal.result("\n" + text));
        result.reports().forEach(file -> terminal.result("Reports:  " + file));
        return ExitCode.of(result.outcome());
    }
}
