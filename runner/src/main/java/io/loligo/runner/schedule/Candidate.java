package io.loligo.runner.schedule;

import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.machines.JobNeeds;
import io.loligo.runner.plan.PlannedJob;

/**
 * A job that waits for machines.
 *
 * @param priority lower is more urgent
 * @param goesLast whether it should start after the source's other jobs, so that they do not evict its kept machines
 * @param planning checks the job on this host. It may take long, so it runs on the job's own thread.
 */
public record Candidate(JobNeeds needs, int priority, boolean goesLast, Concurrently.Call<PlannedJob> planning) {
    /** Identifies a job across its attempts. */
    public record Key(String run, int job) {}

    public Key key() {
        return new Key(needs.request().run().name(), needs.request().job());
    }
}
