package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.runner.app.Workspace;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "release", description = "Let jobs that --pause-on-failure has paused continue.")
final class ReleaseCommand implements Subcommand {
    @Parameters(
            index = "0",
            paramLabel = "RUN",
            description = "A run's name, a part that only its name has, or latest.")
    String run = "";

    @Parameters(index = "1..*", paramLabel = "JOB", description = "The ids of the jobs. Default: all that are paused.")
    List<Integer> jobs = new ArrayList<>();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) {
        String name = workspace.store().runs().find(run).name();
        List<Integer> released = workspace.store().pauses().release(name, jobs);
        if (released.isEmpty()) {
            Set<Integer> paused = workspace.store().pauses().of(name).keySet();
            throw new InputException(
                    paused.isEmpty()
                            ? "No job of " + name + " is paused."
                            : "Of " + name + ", only these jobs are paused: "
                                    + paused.stream().map(String::valueOf).collect(Collectors.joining(", ")) + ".");
        }
        released.forEach(job -> terminal.result("Released job " + job + " of " + name + "."));
        return ExitCode.PASSED;
    }
}
