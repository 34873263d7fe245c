package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.runner.Status;
import io.loligo.runner.store.Kills;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.util.List;

/** Records requests to kill jobs. The process that runs the jobs carries the requests out, on whatever host it is. */
public record KillJobs(Store store) {
    /**
     * Which jobs to stop.
     *
     * @param jobs the job ids; empty for the whole run
     * @param onlyStarted whether to spare the jobs that are still waiting
     * @param asker who is named in each killed job's reason
     */
    public record Request(StoredRun run, List<Integer> jobs, boolean onlyStarted, String asker) {}

    /** Requests the kills, and returns how many of the jobs had not ended yet. */
    public int run(Request request) {
        String run = request.run.name();
        InputException.throwIfAny(request.jobs.stream()
                .filter(id -> store.jobs().get(run, id).isEmpty())
                .map(id -> "The run " + run + " has no job " + id + ".")
                .toList());
        List<Integer> unfinished = store.jobs().of(run).stream()
                .filter(job -> !job.status().isFinal()
                        && (request.jobs.isEmpty() || request.jobs.contains(job.id()))
                        && (!request.onlyStarted || job.status().compareTo(Status.WAITING) > 0))
                .map(StoredJob::id)
                .toList();
        boolean whole = request.jobs.isEmpty() && !request.onlyStarted && !unfinished.isEmpty();
        (whole ? List.of(Kills.WHOLE_RUN) : unfinished)
                .forEach(job -> store.kills().ask(run, job, request.asker));
        return unfinished.size();
    }
}
