package io.loligo.runner.task;

import io.loligo.facets.job.Role;
import java.util.List;

/** The running job, as a task sees it. */
public interface Context {
    /** In the order of {@code roles}. */
    List<Node> nodes();

    default Node node(Role role) {
        return nodes().stream()
                .filter(node -> node.roles().contains(role))
                .findFirst()
                .orElseThrow();
    }

    /** Writes a line to the job's log. */
    void log(String message);

    /**
     * Runs {@code cleanup} when the stack unwinds, after those that are added later, whether or not the job has failed.
     * It is not interrupted, so its waits need limits.
     */
    void onUnwind(Cleanup cleanup);

    /** Starts the steps in order on a stack of their own, and unwinds that before returning. */
    void run(List<Step> steps) throws InterruptedException;

    interface Cleanup {
        void run() throws InterruptedException;
    }
}
