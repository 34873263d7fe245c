package io.loligo.cli;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.InputException;
import io.loligo.runner.Status;
import io.loligo.runner.run.Rerun;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import picocli.CommandLine.Option;

/** Which jobs of an earlier run to take again. */
final class RerunOptions {
    @Option(
            names = {"-r", "--rerun"},
            paramLabel = "RUN",
            description = "Run some of an earlier run's jobs again, exactly as they were. RUN may be a directory.")
    Optional<String> run = Optional.empty();

    @Option(
            names = {"-R", "--rerun-statuses"},
            paramLabel = "LIST",
            split = ",",
            description = "Which of them, by status. Default: fail,dead.")
    Set<Status> statuses = EnumSet.noneOf(Status.class);

    @Option(names = "--rerun-jobs", paramLabel = "IDS", split = ",", description = "Which of them, by number.")
    Set<Integer> ids = new TreeSet<>();

    static void refuseChanges(List<Path> extraFiles, List<String> suiteFlags) {
        if (!extraFiles.isEmpty() || !suiteFlags.isEmpty()) {
            throw new InputException(
                    "The jobs run again exactly as they were, so YAML files and the flags that choose or change jobs need --suite.");
        }
    }

    /** Empty, after saying so, if there is nothing to run. */
    Optional<Rerun> find(Optional<String> owner, Workspace workspace) throws InterruptedException {
        Set<Status> wanted = statuses.isEmpty() ? EnumSet.of(Status.FAIL, Status.DEAD) : statuses;
        Rerun rerun = Rerun.of(
                run.orElseThrow(),
                wanted,
                ids,
                owner.orElse(workspace.environment.login()),
                workspace.store(),
                workspace.home);
        if (rerun.jobs().isEmpty()) {
            Terminal.result(
                    "There is nothing to rerun: no job of " + rerun.earlier().name() + " has the status "
                            + wanted.stream().map(Status::word).collect(joining(" or ")) + ".");
        }
        return Optional.of(rerun).filter(any -> !rerun.jobs().isEmpty());
    }
}
