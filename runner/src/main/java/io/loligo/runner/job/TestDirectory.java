package io.loligo.runner.job;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.node.RemoteNode;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.TaskFailure;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Makes {@code <testdir>/archive} on every node, and at the end brings its files back and removes it. */
record TestDirectory(List<RemoteNode> nodes, JobArchive archive) implements Step {
    private static final Duration FETCH_LIMIT = Duration.ofHours(2);

    @Override
    public void start(Context context) throws InterruptedException {
        Queue<RemoteNode> made = new ConcurrentLinkedQueue<>();
        context.onUnwind(() -> {
            // One node's failure must not cost the others their files.
            Queue<RuntimeException> failures = new ConcurrentLinkedQueue<>();
            boolean finished = Concurrently.within(
                    FETCH_LIMIT,
                    () -> Concurrently.forEach(made, node -> {
                        try {
                            collect(node, context);
                        } catch (TaskFailure | UnavailableException e) {
                            failures.add(e);
                        }
                    }));
            if (!finished) {
                throw new UnavailableException(
                        "The nodes' files were not fetched within " + Words.duration(FETCH_LIMIT) + ".");
            }
            if (!failures.isEmpty()) {
                throw failures.remove();
            }
        });
        Concurrently.forEach(nodes, node -> {
            try {
                node.run(Command.of("mkdir", "-p", "--", node.testDirectory() + "/archive"));
                node.run(Command.of("true").asRoot());
            } catch (TaskFailure e) {
                throw new UnavailableException(
                        "Cannot prepare " + node.name()
                                + ", whose login needs a writable test_path and sudo with no password: " + e.output(),
                        e);
            }
            made.add(node);
        });
    }

    private void collect(RemoteNode node, Context context) throws InterruptedException {
        String files = node.testDirectory() + "/archive";
        node.fetch(
                files,
                archive.remote(node.name()),
                name -> context.log("Skipped " + name + " from " + node.name() + ": it leads out of the archive."));
        String left = node.output(Command.script("rm -rf -- \"$TESTDIR/archive\" && ls -A -- \"$TESTDIR\" | head -n 10")
                        .asRoot())
                .strip();
        if (!left.isEmpty()) {
            throw new TaskFailure(
                    "The job left " + String.join(", ", left.lines().toList()) + " in " + node.testDirectory() + " on "
                            + node.name() + ". Remove what a task makes there, or put it in $TESTDIR/archive.");
        }
        node.run(Command.of("rmdir", "--", node.testDirectory()).asRoot());
    }
}
