package io.loligo.runner.job;

import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import java.time.Duration;

/** A job's interface to the scheduler that started it. The scheduler's own errors are never thrown into the job. */
public interface Supervisor {
    String LEASE_LOST = "This process was silent for longer than its lease, so its machines were taken from it.";

    /** Reports an event without blocking. */
    void tell(Event event);

    /** Waits until the job may run its tasks, since its machines may have been booted ahead of its turn. */
    void awaitTurn(Runnable ifWaiting) throws InterruptedException;

    /** Why the job was interrupted. */
    String stopReason();

    /** Whether another process has taken the job's machines. A command that fails then is no fault of the test. */
    boolean hasLostItsLease();

    /** Returns when someone releases or stops the job, or after the limit. */
    void pause(Duration limit) throws InterruptedException;

    /** Whether the job's machines will be kept if this is its verdict. */
    boolean wouldKeep(Verdict verdict);

    /** Takes the verdict, and returns whether the job's machines are to be kept. */
    boolean conclude(Verdict verdict, boolean reachedMachines);

    /** Reports a problem that is not the job's fault, such as machines that could not be destroyed. */
    void reportTrouble(String problem);
}
