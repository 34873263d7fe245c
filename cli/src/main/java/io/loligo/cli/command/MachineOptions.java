package io.loligo.cli.command;

import io.loligo.facets.InputException;
import io.loligo.runner.app.MachineUse;
import io.loligo.runner.machines.Keep;
import java.util.Optional;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags for how a run uses a cloud's machines. */
final class MachineOptions {

    @Option(
            names = "--simultaneous-jobs",
            paramLabel = "N|auto",
            description = "How many jobs run at once. auto: as many as fit, up to " + MachineUse.MAX_AUTOMATIC_JOBS
                    + ". Default: auto where there is a quota, else 1.")
    Optional<String> simultaneousJobs = Optional.empty();

    @Option(
            names = "--boot-ahead",
            paramLabel = "N",
            description = "How many more jobs may boot while they wait for their turn. Default: 1, or 0 with --reuse.")
    Optional<Integer> bootAhead = Optional.empty();

    @Option(
            names = "--retries",
            paramLabel = "N",
            description =
                    "How many times to retry a job after an infrastructure failure, on fresh machines. Default: 1.")
    int retries = 1;

    @Option(names = "--fail-fast", description = "Stop the run at the first job that does not pass.")
    boolean failFast;

    @Option(
            names = "--keep",
            paramLabel = "WHICH",
            description =
                    "Which jobs' machines stay until --teardown: last (failed jobs and the last job; the default), failed, all or none.")
    Optional<Keep> keep = Optional.empty();

    @Mixin
    ReuseOptions reuse = new ReuseOptions();

    void check() {
        if (simultaneousJobs
                .filter(text -> !text.matches("auto|0*[1-9][0-9]{0,5}"))
                .isPresent()) {
            throw new InputException("--simultaneous-jobs must be 1 or more, or auto.");
        } else if (bootAhead.orElse(0) < 0 || retries < 0) {
            throw new InputException("--boot-ahead and --retries must be 0 or more.");
        }
    }

    MachineUse request() {
        return new MachineUse(
                simultaneousJobs.map(
                        count -> count.equals("auto") ? MachineUse.MAX_AUTOMATIC_JOBS : Integer.parseInt(count)),
                bootAhead,
                retries,
                failFast,
                reuse.retention(keep, Keep.LAST));
    }
}
