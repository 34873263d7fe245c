package io.loligo.runner.tasks.python;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a job that mixes Python tasks with the built-in fallbacks for Ceph's tasks, because the Python tasks could
 * not see a cluster that a built-in task started.
 */
final class FallbackGuard {
    private boolean usesPython;
    private @Nullable String whyBuiltIn;

    static FallbackGuard of(Plan plan) {
        return plan.shared(FallbackGuard.class, FallbackGuard::new);
    }

    /** Returns whether this is the job's first Python task. */
    boolean usePython(Value where) {
        boolean first = !usesPython;
        usesPython = true;
        refuseMix(where);
        return first;
    }

    void useBuiltIn(Value where, String why) {
        whyBuiltIn = why;
        refuseMix(where);
    }

    private void refuseMix(Value where) {
        if (usesPython && whyBuiltIn != null) {
            throw where.origin()
                    .problem(
                            "this job's Python tasks need the suite's own Ceph tasks, which cannot run: " + whyBuiltIn);
        }
    }
}
