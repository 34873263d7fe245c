package io.loligo.runner.schedule;

import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.machines.MachineSource;
import io.loligo.runner.store.Kills;
import io.loligo.runner.store.Store;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Supplies the scheduler's jobs, and records what happens to them. A source makes no scheduling decisions. */
public interface JobSource {
    /** Returns the first waiting job of each kind that needs these machines, most urgent first. */
    List<Candidate> waiting(MachineSource machines);

    /** Claims a job. Returns empty if another process claimed it first, or if it is no longer wanted. */
    Optional<Attempt> claim(Candidate job);

    /** Records what happens to a job that is still waiting. It neither blocks nor throws. */
    void recordWaiting(Candidate job, Event event);

    /** Records an event of a running attempt. It neither blocks nor throws. */
    void record(Attempt attempt, Event event);

    /** Records that some machines of other jobs are gone or idle. It neither blocks nor throws. */
    void recordMachines(Event event);

    /** Whether someone has released the job from its pause. */
    boolean isReleased(Candidate.Key job);

    /** Records the end of an attempt that has released its machines. It neither blocks nor throws. */
    void finish(Attempt attempt, Verdict verdict, Optional<Retry> retry);

    /** Returns the kill requests for these runs, which have running jobs, and for any run whose jobs wait here. */
    List<Kill> kills(Set<String> runs);

    /** Ends the waiting jobs that the request is about. Returns whether there were any. */
    boolean withdraw(Kill request);

    /** Whether no job is waiting, and no more are expected. */
    boolean isExhausted();

    /** Whether other processes take jobs from this source too, so that a stopped job can be requeued for them. */
    boolean isShared();

    /** Called when the scheduler ends. The reason, such as "interrupted", is put in front of "before it started". */
    void close(String reason);

    /** A request to stop one job, or with {@link Kills#WHOLE_RUN} all jobs of a run. */
    record Kill(String run, int job, String reason) {
        boolean covers(Candidate.Key key) {
            return run.equals(key.run()) && (job == Kills.WHOLE_RUN || job == key.job());
        }

        static List<Kill> in(Store store, String run) {
            return store.kills().of(run).entrySet().stream()
                    .map(kill -> new Kill(run, kill.getKey(), kill.getValue()))
                    .toList();
        }
    }
}
