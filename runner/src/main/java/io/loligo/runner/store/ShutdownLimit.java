package io.loligo.runner.store;

import io.loligo.provisioner.waiting.Deadline;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How long a process that was asked to stop still waits for an unreachable database. All of its calls share the limit,
 * so that their waits do not add up.
 */
final class ShutdownLimit {
    static final Duration LENGTH = Duration.ofSeconds(5);

    private boolean stopping;
    private @Nullable Deadline outage;

    synchronized void startShutdown() {
        stopping = true;
    }

    /** A later outage gets the whole limit again, since unwinding a job can take minutes. */
    synchronized void noteSuccess() {
        outage = null;
    }

    /** Notes a failed try, and returns whether another one is allowed. */
    synchronized boolean allowsRetry() {
        if (stopping && outage == null) {
            outage = Deadline.after(LENGTH);
        }
        return outage == null || !outage.passed();
    }
}
