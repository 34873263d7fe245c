package io.loligo.runner.queue;

import io.loligo.facets.job.Job;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.lab.Lab;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.report.Followers;
import io.loligo.runner.run.JobFiles;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import java.nio.file.Path;
import java.util.function.Consumer;

/**
 * What a worker works with.
 *
 * @param planner checks one job
 * @param log the worker's own
 */
public record Post(
        Lab lab, Path archive, Concurrently.Work<Job, PlannedJob> planner, Followers followers, Consumer<String> log) {
    Store store() {
        return lab.store();
    }

    /** Throws if this host cannot run it. */
    PlannedJob plan(StoredJob stored) throws InterruptedException {
        Job job = store().jobs().asPlanned(stored);
        return planner.apply(job.with(JobFiles.withSuite(job.config(), lab.home())))
                .withId(stored.id());
    }
}
