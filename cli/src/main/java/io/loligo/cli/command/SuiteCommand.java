package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.app.QueueJobs;
import io.loligo.runner.app.Workspace;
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

    @Option(
            names = "--job-threshold",
            paramLabel = "N",
            description = "Refuse a run of more than N jobs. Default: no limit.")
    int threshold;

    @Option(
            names = "--sleep-before-teardown",
            paramLabel = "TIME",
            description = "Let each job pause before its clean-up.")
    Optional<Duration> sleep = Optional.empty();

    /** Accepted and ignored, because Loligo never prompts for confirmation and does not limit priorities. */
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

    @Mixin
    ChangeOptions changeOptions = new ChangeOptions();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        Mapping keys = sleep.map(time -> queue.keys().with("sleep_before_teardown", time.toSeconds()))
                .orElseGet(queue::keys);
        if (suite.isPresent() == rerunOptions.run.isPresent()) {
            throw new InputException("Give one of --suite and --rerun.");
        } else if (suite.isEmpty()) {
            RerunOptions.refuseChanges(extraFiles, Flags.typed(spec, suiteOptions, buildOptions));
        }
        QueueJobs jobs = new QueueJobs(workspace, queue.request(keys));
        return queue.awaitIfAsked(
                suite.isPresent()
                        ? jobs.suite(
                                suiteOptions
                                        .request(suite.get(), buildOptions, extraFiles, terminal)
                                        .with(changeOptions.changes()),
                                threshold)
                        : jobs.rerun(rerunOptions.request(changeOptions.changes()), threshold),
                workspace,
                terminal);
    }
}
