package io.loligo.runner.app;

import static java.util.Objects.requireNonNull;

import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import io.loligo.runner.findings.Cases;
import io.loligo.runner.findings.Evidence;
import io.loligo.runner.schedule.JobSupply;
import io.loligo.runner.store.Kills;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Sends an investigation's tries to the queue, and reads their results from the store. */
record QueuedTries(Workspace workspace, String run, String owner, int mostAtOnce) {
    private static final Duration POLL = Duration.ofMillis(250);

    /**
     * Queues tries until the supply has no more and all have ended. This needs no timeout, since each queued job
     * expires and each running job has a time limit.
     */
    Outcome execute(JobSupply supply) {
        Store store = workspace.store();
        Map<Integer, JobSupply.Proposal> pending = new TreeMap<>();
        try {
            while (!pending.isEmpty() || !supply.hasNoneToPropose()) {
                if (supply.reasonToStop().isPresent() || store.kills().of(run).containsKey(Kills.WHOLE_RUN)) {
                    break;
                }
                Optional<JobSupply.Proposal> next = pending.size() < mostAtOnce ? supply.propose() : Optional.empty();
                if (next.isPresent() && next.get().start()) {
                    Submission submission = new Submission(
                            run,
                            owner,
                            List.of(next.get().job().job()),
                            0,
                            workspace.site().lab().maxJobAge());
                    pending.put(
                            submission.send(store, workspace.site(), workspace.seals(), workspace.output()::warn),
                            next.get());
                } else if (!takeResults(pending, supply)) {
                    Thread.sleep(POLL.toMillis());
                }
            }
            return Outcome.PASSED;
        } catch (InterruptedException e) {
            return Outcome.INTERRUPTED;
        } finally {
            supply.stop();
            if (!pending.isEmpty()) {
                store.kills().ask(run, Kills.WHOLE_RUN, owner);
            }
        }
    }

    /**
     * Passes on the results of the tries that have ended, and returns whether there were any. If a user has killed a
     * try, the whole investigation stops.
     */
    private boolean takeResults(Map<Integer, JobSupply.Proposal> pending, JobSupply supply) {
        List<StoredJob> ended = pending.keySet().stream()
                .flatMap(id -> workspace.store().jobs().get(run, id).stream())
                .filter(job -> job.status().isFinal())
                .toList();
        for (StoredJob job : ended) {
            boolean killed = job.status() == Status.DEAD && job.detail().startsWith("killed by ");
            Verdict verdict = Verdict.of(
                    job.status(), job.detail(), job.output(), killed ? Verdict.Cause.STOPPED : Verdict.Cause.OTHER);
            requireNonNull(pending.remove(job.id()))
                    .end(job.id(), new Event.Judged(verdict, Duration.ZERO, new Evidence(job.findings(), Cases.NONE)));
            if (killed) {
                supply.stop();
            }
            supply.save();
        }
        return !ended.isEmpty();
    }
}
