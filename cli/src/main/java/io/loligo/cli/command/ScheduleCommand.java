package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.runner.app.QueueJobs;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.plan.JobFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "schedule",
        description = "Queue one job. Keys in its files win over flags.",
        sortOptions = false,
        abbreviateSynopsis = true)
final class ScheduleCommand implements Subcommand {
    @Parameters(paramLabel = "FILE", description = "YAML files, merged from left to right. '-' is standard input.")
    List<String> files = new ArrayList<>();

    @Option(
            names = {"-n", "--name"},
            paramLabel = "RUN",
            description = "The run to add the job to, which is created if needed. Default: a new one.")
    Optional<String> name = Optional.empty();

    @Option(
            names = {"-d", "--description"},
            paramLabel = "TEXT",
            description = "The job's description. Default: the names of its files.")
    Optional<String> description = Optional.empty();

    @Option(
            names = {"-N", "--num"},
            paramLabel = "N",
            description = "Queue the job N times.")
    int times = 1;

    @Option(names = "--batch", paramLabel = "FILE", description = "Queue each YAML document of this file as a job.")
    Optional<Path> batch = Optional.empty();

    @Option(names = "--last-in-suite", description = "Queue nothing; only have the run's results sent to --email.")
    boolean last;

    @Mixin
    QueueOptions queue = new QueueOptions();

    @Mixin
    ChangeOptions changeOptions = new ChangeOptions();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        if (last) {
            queue.email.ifPresent(addresses -> workspace
                    .store()
                    .queue()
                    .mailTo(name.orElseThrow(() -> new InputException("--last-in-suite needs --name.")), addresses));
            return ExitCode.PASSED;
        } else if (files.isEmpty() == batch.isEmpty() || times < 1 || times > Limits.JOBS_PER_RUN) {
            throw new InputException(
                    "Give the job's files or --batch, and a --num from 1 to " + Limits.JOBS_PER_RUN + ".");
        }
        List<Mapping> jobs = (batch.isPresent()
                        ? read(batch.get(), terminal)
                        : List.of(JobFiles.job(files, terminal::warn)))
                .stream()
                        .flatMap(job -> Collections.nCopies(times, job).stream())
                        .toList();
        return queue.awaitIfAsked(
                new QueueJobs(workspace, queue.request(queue.keys()))
                        .jobs(jobs, name, description, files, changeOptions.changes()),
                workspace,
                terminal);
    }

    private static List<Mapping> read(Path file, Terminal terminal) {
        List<Mapping> jobs = YamlReader.readDocuments(file, terminal::warn).stream()
                .map(job -> job.asMapping("a job"))
                .toList();
        if (jobs.isEmpty()) {
            throw new InputException(file + " holds no job.");
        }
        return jobs;
    }
}
