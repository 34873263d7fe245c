package io.loligo.runner.schedule;

import io.loligo.provisioner.waiting.Concurrently;
import java.time.Duration;

/**
 * The user's choices for a scheduler.
 *
 * @param maxJobs how many jobs run their tasks at once
 * @param bootAhead how many more jobs may have machines while they wait for their turn
 * @param failFast whether the first job that does not pass stops all others
 * @param outageTimeout how long to keep trying a source of machines that fails every job
 * @param shortageTimeout how long to wait for machines while no job of this scheduler is running
 */
public record Policy(
        int maxJobs, int bootAhead, boolean failFast, Order order, Duration outageTimeout, Duration shortageTimeout) {
    /** How long a run waits for quota that none of its own jobs will free. */
    private static final Duration QUOTA_TIMEOUT = Duration.ofHours(2);

    /** Which of the waiting jobs gets machines first. */
    public enum Order {
        /** In the source's order, and no job overtakes another. */
        STRICT,
        /** In the source's order. A job that lacks machines may be overtaken. */
        MOST_URGENT_FIRST,
        /** Large jobs first, so that small ones can fill the gaps. */
        LARGEST_FIRST
    }

    /** The policy of a run. It gives up at once on a broken cloud, since a user is waiting and can resume the run. */
    public static Policy ofRun(int maxJobs, int bootAhead, boolean failFast) {
        return new Policy(
                maxJobs,
                bootAhead,
                failFast,
                maxJobs == 1 ? Order.STRICT : Order.LARGEST_FIRST,
                Duration.ZERO,
                QUOTA_TIMEOUT);
    }

    public static Policy ofOneJob(Duration shortageTimeout) {
        return new Policy(1, 0, false, Order.STRICT, Duration.ZERO, shortageTimeout);
    }

    /** The policy of a worker. A queued job that lacks machines waits until it expires. */
    public static Policy ofWorker(int maxJobs, Duration outageTimeout) {
        return new Policy(maxJobs, 0, false, Order.MOST_URGENT_FIRST, outageTimeout, Concurrently.FOR_EVER);
    }
}
