package io.loligo.runner.job;

import io.loligo.runner.remote.RemoteNode;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.TaskFailure;
import java.util.List;

/** Has the kernel put core dumps in the archive, and fails the job if there are any. */
record CoreDumps(List<RemoteNode> nodes) implements Step {
    private static final Script SCRIPT = Script.of(CoreDumps.class, "core-dumps.sh");

    @Override
    public void start(Context context) throws InterruptedException {
        List<RemoteNode> ours = nodes.stream()
                .filter(node -> node.machine().kind().mayBeChanged() && node.hasKernelAccess())
                .toList();
        context.onUnwind(() -> Concurrent.onEach(ours, node -> {
            String cores = node.output(SCRIPT.call("gather_cores").asRoot()).strip();
            if (!cores.isEmpty()) {
                throw new TaskFailure("Found coredumps on " + node.ssh(), cores);
            }
        }));
        context.atOnce(ours, node -> node.run(SCRIPT.call("catch_cores").asRoot()));
    }
}
