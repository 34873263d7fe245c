package io.loligo.cli;

import io.loligo.facets.InputException;
import io.loligo.provisioner.Provisioner;
import io.loligo.runner.job.Keep;
import io.loligo.runner.run.RunSettings;
import java.util.Optional;
import picocli.CommandLine.Option;

/** How a run uses a cloud's machines. */
final class MachineOptions {
    /** More would load the cloud's API and this machine, unasked. */
    static final int MOST_AUTOMATIC_JOBS = 50;

    @Option(
            names = "--simultaneous-jobs",
            paramLabel = "N|auto",
            description = "How many jobs run at once. auto: as many as fit, up to " + MOST_AUTOMATIC_JOBS
                    + ". Default: auto where there is a quota, else 1.")
    Optional<String> simultaneousJobs = Optional.empty();

    @Option(
            names = "--boot-ahead",
            paramLabel = "N",
            description = "How many more jobs may boot while they wait for their turn. Default: 1.")
    int bootAhead = 1;

    @Option(
            names = "--retries",
            paramLabel = "N",
            description =
                    "How often a job that the infrastructure broke is tried again, on fresh machines. Default: 1.")
    int retries = 1;

    @Option(names = "--fail-fast", description = "Stop the run at the first job that does not pass.")
    boolean failFast;

    @Option(
            names = "--keep",
            paramLabel = "WHICH",
            description =
                    "Whose machines stay until --teardown: last (failed jobs and the last job; the default), failed, all or none.")
    Keep keep = Keep.LAST;

    void check() {
        if (simultaneousJobs
                .filter(text -> !text.matches("auto|0*[1-9][0-9]{0,5}"))
                .isPresent()) {
            throw new InputException("--simultaneous-jobs must be 1 or more, or auto.");
        } else if (bootAhead < 0 || retries < 0) {
            throw new InputException("--boot-ahead and --retries must be 0 or more.");
        }
    }

    RunSettings.Policy policy(Provisioner provisioner, boolean tearsDown) throws InterruptedException {
        String jobs = simultaneousJobs.isPresent() ? simultaneousJobs.get() : provisioner.hasQuota() ? "auto" : "1";
        return new RunSettings.Policy(
                jobs.equals("auto") ? MOST_AUTOMATIC_JOBS : Integer.parseInt(jobs),
                bootAhead,
                tearsDown ? Keep.NONE : keep,
                retries,
                failFast);
    }
}
