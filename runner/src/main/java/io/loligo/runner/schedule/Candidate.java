package io.loligo.runner.schedule;

import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.machines.JobNeeds;
import io.loligo.runner.plan.PlannedJob;

/**
 * A job that waits for machines.
 *
 * @param priority lower is more urgent
 * @param goesLast whether it should start after the source's other jobs, so that its kept machines need not give way
 * @param planning checks the job on this host. It may take long, so it runs on the job's own thread.
 */
public record Candidate(JobNeeds needs, int priority, boolean goesLast, Concurrently.Call<PlannedJob> planning) {
    /** What stays the same from one attempt to the next. */
    public record Key(String run, int job) {}

    public Key key() {
        return new Key(needs.request().run().name(), needs.request().job());
    }
}
