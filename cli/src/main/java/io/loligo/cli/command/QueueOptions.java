package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.runner.app.QueueJobs;
import io.loligo.runner.app.Submission;
import io.loligo.runner.app.Workspace;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The flags for queueing jobs. */
final class QueueOptions {
    @Option(
            names = {"-m", "--machine-type", "-w", "--worker"},
            paramLabel = "TYPES",
            description =
                    "Machine types of the inventory, separated by commas; or openstack. Default: the site's default_machine_type.")
    Optional<String> machineType = Optional.empty();

    @Option(
            names = {"-p", "--priority"},
            paramLabel = "N",
            description = "The jobs' priority; lower numbers run first. Default: 1000.")
    Optional<Integer> priority = Optional.empty();

    @Option(
            names = {"-o", "--owner"},
            paramLabel = "NAME",
            description = "The owner of the run and its locks. Default: scheduled_login@host.")
    Optional<String> owner = Optional.empty();

    @Option(
            names = {"-e", "--email"},
            paramLabel = "ADDRESSES",
            description = "A worker mails the results to these addresses when the run ends.")
    Optional<String> email = Optional.empty();

    @Option(
            names = "--expire",
            paramLabel = "TIME",
            description = "A job that has not started by then is dead: 2026-01-05T10:00:00 (UTC), or 4h from now.")
    Optional<String> expire = Optional.empty();

    @Option(
            names = "--retries",
            paramLabel = "N",
            description = "How many times to retry a job after an infrastructure failure. Default: 1.")
    int retries = 1;

    @Option(names = "--wait", description = "Wait for the run to end, and exit as 'loligo wait' does.")
    boolean waits;

    @Option(
            names = "--no-check",
            description = "Leave the check of tasks and files to the workers, which may have different ones.")
    boolean unchecked;

    @Option(
            names = {"-b", "--queue-backend"},
            paramLabel = "@FILE",
            description = "Append the jobs to this file instead. 'schedule --batch' reads it.")
    String backend = "beanstalk";

    @Option(names = "--dry-run", description = "Only print the jobs.")
    boolean dryRun;

    /** Validates the flags, and returns the job keys that they set. */
    Mapping keys() {
        Optional<Instant> expiry = expire.map(Submission::expiry);
        if (expiry.filter(Instant.now()::isAfter).isPresent() || retries < 0 || priority.orElse(0) < 0) {
            throw new InputException("--expire must not be in the past, and --retries and --priority not below 0.");
        } else if (!backend.equals("beanstalk") && !backend.startsWith("@")) {
            throw new InputException("--queue-backend takes only @FILE. The queue itself is in the store.");
        }
        return Mapping.of(
                Fields.given("machine_type", machineType, "priority", priority, "email", email, "expire", expiry),
                Origin.FLAGS);
    }

    QueueJobs.Request request(Mapping keys) {
        QueueJobs.Destination destination = dryRun
                ? new QueueJobs.ToOutput()
                : backend.startsWith("@")
                        ? new QueueJobs.ToFile(Path.of(backend.substring(1)))
                        : new QueueJobs.ToQueue();
        return new QueueJobs.Request(keys, owner, retries, !unchecked, destination);
    }

    /** Waits for the run if {@code --wait} was given. {@code run} is empty if nothing was queued. */
    ExitCode awaitIfAsked(Optional<String> run, Workspace workspace, Terminal terminal) throws InterruptedException {
        return run.isPresent() && waits
                ? WaitCommand.await(run.get(), Optional.empty(), workspace, terminal)
                : ExitCode.PASSED;
    }
}
