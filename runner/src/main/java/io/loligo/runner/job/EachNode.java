package io.loligo.runner.job;

import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.TaskFailure;
import java.util.Collection;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** For clean-ups, where one node's failure must not cost the others theirs. */
public final class EachNode {
    private EachNode() {}

    /** On all at once. The first failure is thrown when all have ended. */
    public static <T> void regardless(Collection<T> nodes, Context.Action<T> action) throws InterruptedException {
        Queue<RuntimeException> failures = new ConcurrentLinkedQueue<>();
        Concurrently.forEach(nodes, node -> {
            try {
                action.apply(node);
            } catch (TaskFailure | UnavailableException e) {
                failures.add(e);
            }
        });
        if (!failures.isEmpty()) {
            throw failures.remove();
        }
    }
}
