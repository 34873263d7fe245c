package io.loligo.runner.schedule;

import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.machines.MachineSource;
import io.loligo.runner.store.Kills;
import io.loligo.runner.store.Store;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Where the scheduler's jobs come from, and where it reports on them. A source holds no rule about what runs when. */
public interface JobSource {
    /** Of the jobs that wait for these machines, the first of each kind. The most urgent come first. */
    List<Candidate> waiting(MachineSource machines);

    /** Empty if another process was quicker, or the job is no longer wanted. */
    Optional<Attempt> claim(Candidate job);

    /** Records what happens to a job that is still waiting. It neither blocks nor throws. */
    void recordWaiting(Candidate job, Event event);

    /** Neither blocks nor throws. */
    void record(Attempt attempt, Event event);

    /** Records that some machines of other jobs are gone or idle. It neither blocks nor throws. */
    void recordMachines(Event event);

    /** Whether someone has released the job from its pause. */
    boolean isReleased(Candidate.Key job);

    /** The attempt has given back its machines. This neither blocks nor throws. */
    void finish(Attempt attempt, Verdict verdict, Optional<Retry> retry);

    /** What users have asked to stop: of these runs, which have jobs under way, and of any run that waits here. */
    List<Kill> kills(Set<String> runs);

    /** Ends the waiting jobs that the request is about. Returns whether there were any. */
    boolean withdraw(Kill request);

    /** Whether no job waits, and none is to be waited for. */
    boolean isExhausted();

    /** Whether other processes take jobs from it too, so that a job which this process gives up can go back. */
    boolean isShared();

    /** The scheduler has ended. The reason completes a sentence such as "interrupted before it started". */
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
