package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.runner.plan.Catalog;
import io.loligo.runner.plan.Planner;
import io.loligo.runner.plan.ProblemTally;
import java.util.Collection;
import java.util.concurrent.CancellationException;
import java.util.function.UnaryOperator;

/** Plans jobs as a run on real machines would, but contacts no server. */
public final class CheckJobs implements AutoCloseable {
    private final Catalog catalog;
    private final Planner planner;
    private final UnaryOperator<Job> complete;
    private final ProblemTally tally = new ProblemTally();

    /** Creates a checker. {@code complete} gives a job the base config that a run would give it. */
    public CheckJobs(Workspace workspace, UnaryOperator<Job> complete) {
        this.catalog = workspace.catalog();
        this.planner = workspace.planner(Planner.Mode.CHECK_ONLY, catalog);
        this.complete = complete;
    }

    /** This method is called on the expansion's thread, which is interrupted only after the caller has been. */
    public Collection<String> problems(Job job) {
        Collection<String> problems;
        try {
            problems = planner.problems(complete.apply(job));
        } catch (InputException e) {
            problems = e.problems();
        } catch (InterruptedException e) {
            throw new CancellationException();
        }
        tally.add(problems);
        return problems;
    }

    public ProblemTally tally() {
        return tally;
    }

    @Override
    public void close() {
        catalog.close();
    }
}
