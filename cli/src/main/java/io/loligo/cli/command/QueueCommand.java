package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.runner.app.Submission;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.results.report.LabJson;
import io.loligo.runner.store.JobQueue;
import io.loligo.runner.store.Store;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "queue",
        description = "List, pause or empty the queue.",
        sortOptions = false,
        abbreviateSynopsis = true)
final class QueueCommand implements Subcommand {
    @Option(
            names = {"-m", "--machine-type", "--machine_type", "--tube"},
            paramLabel = "TYPE",
            description = "Only this tube. Default: all.")
    String type = "";

    @Option(
            names = {"-d", "--description"},
            description = "Add each job's description.")
    boolean descriptions;

    @Option(
            names = {"-f", "--full"},
            description = "Add each job's config.")
    boolean configs;

    @Option(
            names = {"-r", "--runs"},
            description = "List only the names of the runs.")
    boolean runs;

    @Option(
            names = {"-s", "--status"},
            description = "Print each tube's length, and whether it is paused, as JSON.")
    boolean status;

    @Option(names = "--workers", description = "List the workers instead.")
    boolean workers;

    @Option(
            names = {"-D", "--delete"},
            paramLabel = "TEXT",
            description = "End the waiting jobs whose run's name contains this text.")
    Optional<String> delete = Optional.empty();

    @Option(
            names = {"-p", "--pause"},
            paramLabel = "TIME",
            description = "Start no job for this long. 0 resumes.")
    Optional<Duration> pause = Optional.empty();

    @Option(names = "--json", description = "Print an array of jobs, or of workers.")
    boolean json;

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) {
        Store store = workspace.store();
        String tube = Submission.tube(type);
        if (pause.isPresent()) {
            store.queue().pause(tube, pause.get());
            if (!pause.get().isZero()) {
                terminal.result("Paused for " + Words.duration(pause.get()) + ".");
            } else if (store.queue().tube(tube).paused()) {
                throw new InputException("The whole queue is paused, so the tube " + tube
                        + " cannot be resumed alone. Leave out --tube.");
            } else {
                terminal.result("Resumed.");
            }
        } else if (delete.isPresent()) {
            terminal.result("Deleted "
                    + Words.count(store.queue().delete(tube, delete.get(), workspace.defaultOwner()), "job") + ".");
        } else if (status) {
            (tube.isEmpty() ? store.queue().tubes() : List.of(store.queue().tube(tube))).forEach(terminal::json);
        } else if (workers) {
            terminal.list(
                    json,
                    store.leases().workers(),
                    LabJson.WorkerEntry::of,
                    seen -> seen.holder().name() + ": " + seen.jobs() + " of "
                            + Words.count(seen.holder().maxJobs(), "job") + ", last heard "
                            + Words.duration(seen.silence()) + " ago");
        } else {
            list(store.queue().waiting(tube, Integer.MAX_VALUE), store, terminal);
        }
        return ExitCode.PASSED;
    }

    private void list(List<JobQueue.Waiting> jobs, Store store, Terminal terminal) {
        if (runs) {
            terminal.list(
                    json, jobs.stream().map(JobQueue.Waiting::run).distinct().toList(), run -> run, run -> run);
            return;
        }
        AtomicInteger place = new AtomicInteger();
        terminal.list(
                json,
                jobs,
                LabJson.WaitingJob::of,
                job -> "Job: %4d priority: %4d %s/%d"
                                .formatted(place.incrementAndGet(), job.priority(), job.run(), job.job())
                        + (descriptions ? "\n\t " + job.description() : "")
                        + (configs
                                ? "\n"
                                        + store.jobs()
                                                .yaml(store.jobs()
                                                        .get(job.run(), job.job())
                                                        .orElseThrow())
                                : ""));
    }
}
