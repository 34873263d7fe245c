package io.loligo.cli.command;

import io.loligo.facets.InputException;
import io.loligo.runner.Status;
import io.loligo.runner.app.JobChanges;
import io.loligo.runner.app.Rerun;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import picocli.CommandLine.Option;

/** The flags that choose which jobs of an earlier run to run again. */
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
            description = "Which jobs to run again, by status. Default: fail,dead.")
    Set<Status> statuses = EnumSet.noneOf(Status.class);

    @Option(
            names = "--rerun-jobs",
            paramLabel = "IDS",
            split = ",",
            description = "Which jobs to run again, by number.")
    Set<Integer> ids = new TreeSet<>();

    static void refuseChanges(List<Path> extraFiles, List<String> suiteFlags) {
        if (!extraFiles.isEmpty() || !suiteFlags.isEmpty()) {
            throw new InputException(
                    "The jobs run again exactly as they were, so YAML files and the flags that choose or change jobs need --suite.");
        }
    }

    Rerun.Request request(JobChanges changes) {
        return request(changes, false);
    }

    Rerun.Request request(JobChanges changes, boolean edited) {
        return new Rerun.Request(run.orElseThrow(), statuses, ids, changes, edited);
    }
}
