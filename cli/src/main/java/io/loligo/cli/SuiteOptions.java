package io.loligo.cli;

import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import io.loligo.facets.job.Job;
import io.loligo.facets.suite.BaseConfig;
import io.loligo.facets.suite.Selection;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that turn a suite into jobs, for every command that lists or runs them. */
final class SuiteOptions {
    @Mixin
    SourceOptions source = new SourceOptions();

    @Mixin
    SelectionOptions choice = new SelectionOptions();

    @Option(
            names = {"-N", "--num"},
            paramLabel = "N",
            description = "Take each job N times.")
    int times = 1;

    @Mixin
    PlatformOptions platform = new PlatformOptions();

    @Option(
            names = {"-F", "--filter-fragments"},
            paramLabel = "BOOL",
            hidden = true)
    YesOrNo filterFragments = YesOrNo.YES;

    Selection selection() {
        if (times < 1) {
            throw new InputException("--num must be 1 or more.");
        }
        if (filterFragments == YesOrNo.NO) {
            Terminal.warn("As in teuthology-suite, filters look at fragment paths whatever --filter-fragments says.");
        }
        return choice.selection(platform.platform(), true);
    }

    /** What every job starts from. */
    Mapping start(BaseConfig base) {
        return base.start(selection())
                .merge(Mapping.of(
                        Fields.given("arch", platform.arch, "suite_repo", source.repositoryBesideDirectory()),
                        Origin.BUILT_IN));
    }

    /** With the base config, and with no {@code targets}, since each gets machines of its own. {@code last} goes on top of all. */
    List<Job> jobsToRun(SourceOptions.Found found, BaseConfig base, List<Path> extraFiles, Mapping last)
            throws InterruptedException {
        Mapping start = start(base);

        List<Job> jobs = new ArrayList<>();
        forEachJob(found, start, merged -> BaseConfig.finish(merged, start), extraFiles, job -> {
            if (jobs.size() == Limits.JOBS_PER_RUN) {
                throw new InputException("A run can have " + Limits.JOBS_PER_RUN
                        + " jobs at most. Take fewer with --subset, --cover pairs or --limit.");
            }
            jobs.add(job.with(job.config().without("targets").merge(last)));
        });
        if (jobs.isEmpty()) {
            throw new InputException(
                    "No job of " + base.suite() + " is left by these flags. Try them with 'loligo expand'.");
        }
        return jobs;
    }

    /** {@code finish} comes after the fragments, and before the extra files. */
    void forEachJob(
            SourceOptions.Found found,
            Mapping base,
            UnaryOperator<Mapping> finish,
            List<Path> extraFiles,
            Consumer<Job> jobs)
            throws InterruptedException {
        Mapping extra = found.extra(extraFiles);
        choice.report(choice.expand(found.suite(), selection(), base).forEach(merged -> {
            Mapping finished = finish.apply(merged.config());
            Job job = merged.with(extraFiles.isEmpty() ? finished : finished.merge(extra));
            for (int time = 0; time < times; time++) {
                jobs.accept(job);
            }
        }));
    }
}
