package io.loligo.cli;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Job;
import io.loligo.facets.suite.BaseConfig;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.run.Rerun;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "suite",
        description = "Queue a suite's jobs for the workers.",
        sortOptions = false,
        abbreviateSynopsis = true)
final class SuiteCommand implements Subcommand {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Option(
            names = {"-s", "--suite"},
            paramLabel = "SUITE",
            description = "A name under --suite-dir or in --suite-repo, a path, or a bundled suite.")
    Optional<String> suite = Optional.empty();

    @Parameters(paramLabel = "YAML", description = "Files to merge on top of every job.")
    List<Path> extraFiles = new ArrayList<>();

    @Option(names = "--job-threshold", paramLabel = "N", description = "Refuse a run of more jobs. Default: no bound.")
    int threshold;

    @Option(
            names = "--sleep-before-teardown",
            paramLabel = "TIME",
            description = "Let each job pause before its clean-up.")
    Optional<Duration> sleep = Optional.empty();

    /** Loligo asks nothing, and puts no bound on priorities. */
    @Option(
            names = {"-y", "--non-interactive", "--force-priority"},
            hidden = true)
    boolean unasked;

    @Mixin
    RerunOptions rerunOptions = new RerunOptions();

    @Mixin
    QueueOptions queue = new QueueOptions();

    @Mixin
    SuiteOptions suiteOptions = new SuiteOptions();

    @Mixin
    BuildOptions buildOptions = new BuildOptions();

    @Override
    public ExitCode run(Workspace workspace) throws InterruptedException {
        Mapping keys = sleep.map(time -> queue.keys().with("sleep_before_teardown", time.toSeconds()))
                .orElseGet(queue::keys);
        if (suite.isPresent() == rerunOptions.run.isPresent()) {
            throw new InputException("Give one of --suite and --rerun.");
        } else if (suite.isEmpty()) {
            RerunOptions.refuseChanges(extraFiles, Flags.typed(spec, suiteOptions, buildOptions));
            Optional<Rerun> rerun = rerunOptions.find(queue.owner, workspace);
            return rerun.isEmpty()
                    ? ExitCode.PASSED
                    : send(
                            rerun.get().name(),
                            rerun.get().jobs().stream()
                                    .map(job -> job.with(job.config().merge(keys)))
                                    .toList(),
                            workspace);
        }
        String type = queue.machineType
                .or(workspace.site().lab()::machineType)
                .orElseThrow(
                        () -> new InputException(
                                "Give a machine type with -m: openstack for any cloud, or one of the inventory's. Or set default_machine_type in the site file."));
        SourceOptions.Found found = suiteOptions.source.find(suite.get(), workspace, buildOptions.branch(workspace));
        BaseConfig base = new BaseConfig(
                queue.owner.orElse(workspace.environment.login()),
                LocalDateTime.now(ZoneId.systemDefault()),
                type,
                found.suite().name(),
                buildOptions.build(workspace),
                found.commit(),
                suiteOptions.source.relpath);
        return send(
                base.runName(),
                suiteOptions.jobsToRun(
                        found, base, extraFiles, found.suitePath().merge(keys)),
                workspace);
    }

    private ExitCode send(String wanted, List<Job> jobs, Workspace workspace) throws InterruptedException {
        if (threshold > 0 && jobs.size() > threshold) {
            throw new InputException("The run would have " + jobs.size()
                    + " jobs, more than --job-threshold. Take fewer with --subset or --filter.");
        }

        String run = IntStream.iterate(1, copy -> copy + 1)
                .mapToObj(copy -> wanted + (copy == 1 ? "" : "." + copy))
                .filter(name -> workspace.store().runs().named(name).isEmpty())
                .findFirst()
                .orElseThrow();
        if (queue.send(run, jobs, workspace).isEmpty()) {
            return ExitCode.PASSED;
        }
        Terminal.result("Queued " + Words.count(jobs.size(), "job") + " as " + run);
        return queue.waits ? WaitCommand.await(run, Optional.empty(), workspace) : ExitCode.PASSED;
    }
}
