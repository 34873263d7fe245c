package io.loligo.runner.job;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.remote.RemoteNode;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.TaskFailure;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Looks on the nodes for failures that no command has reported, after the last task and before the clean-up. The
 * clean-up may take long. If Loligo were killed during it, the job would otherwise run again, and might then pass.
 */
record EarlyChecks(List<RemoteNode> nodes, KernelChecks kernel, ReportCheck reports) implements Step {
    private static final Duration TIMEOUT = Duration.ofMinutes(1);

    @Override
    public void start(Context context) throws InterruptedException {
        AtomicReference<TaskFailure> found = new AtomicReference<>();
        // A task may have left a node unable to answer until its clean-up. The checks at the end still cover that node.
        try {
            if (context.isPassing()
                    && !Concurrent.within(TIMEOUT, () -> findFailure(context).ifPresent(found::set))) {
                context.log("The check before the clean-up timed out.");
            }
        } catch (TaskFailure | UnavailableException e) {
            context.log("The check before the clean-up could not be made: " + Words.cause(e));
        }
        TaskFailure failure = found.get();
        if (failure != null) {
            throw failure;
        }
    }

    private Optional<TaskFailure> findFailure(Context context) throws InterruptedException {
        List<RemoteNode> connected =
                nodes.stream().filter(RemoteNode::isConnected).toList();
        // If no task has a clean-up, the final check of the kernel is the next step anyway.
        Optional<TaskFailure> inKernel =
                ((TaskContext) context).hasTaskToUnwind() ? kernel.findFailure(connected) : Optional.empty();
        // A report that is not whole may yet be completed by a clean-up, so only a failed case counts here.
        return inKernel.isPresent()
                ? inKernel
                : reports.check(connected).caseFailure().map(TaskFailure::new);
    }
}
