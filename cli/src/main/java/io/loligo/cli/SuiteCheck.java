package io.loligo.cli;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.suite.BaseConfig;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.plan.Catalog;
import io.loligo.runner.plan.Planner;
import io.loligo.runner.plan.ProblemTally;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Collection;
import java.util.concurrent.CancellationException;

/** Plans each job that {@code expand --check} lists, with the base config that a run would give it. */
final class SuiteCheck implements AutoCloseable {
    private final Catalog catalog;
    private final Planner planner;
    private final Mapping start;
    private final Mapping last;
    private final ProblemTally tally = new ProblemTally();

    SuiteCheck(SourceOptions.Found found, SuiteOptions suite, BuildOptions build, Workspace workspace) {
        this.catalog = workspace.catalog();
        this.planner = new Planner(workspace.site(), catalog, workspace.home, Planner.Mode.CHECK_ONLY, Terminal::warn);
        this.start = suite.start(new BaseConfig(
                workspace.environment.login(),
                LocalDateTime.now(ZoneId.systemDefault()),
                "openstack",
                found.suite().name(),
                build.asGiven(workspace),
                found.commit(),
                suite.source.relpath));
        this.last = found.suitePath();
    }

    /** It is called on the expansion's thread, which is interrupted only after the caller has been. */
    Collection<String> problems(Job job) {
        Collection<String> problems;
        try {
            Mapping config = BaseConfig.finish(start.merge(job.config()), start);
            problems = planner.problems(job.with(config.without("targets").merge(last)));
        } catch (InputException e) {
            problems = e.problems();
        } catch (InterruptedException e) {
            throw new CancellationException();
        }
        tally.add(problems);
        return problems;
    }

    ExitCode conclude() {
        Terminal.progress(tally.summary());
        return tally.isEmpty() ? ExitCode.PASSED : ExitCode.BAD_INPUT;
    }

    @Override
    public void close() {
        catalog.close();
    }
}
