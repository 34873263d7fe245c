package io.loligo.runner.job;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.archive.Gzip;
import io.loligo.runner.plan.JobSettings;
import io.loligo.runner.remote.NodeFacts;
import io.loligo.runner.remote.RemoteNode;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.TaskFailure;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Makes {@code <testdir>/archive} on every node, and at the end brings its files back and removes it. */
record TestDirectory(List<RemoteNode> nodes, JobRecord record, JobSettings settings) implements Step {
    private static final Script SCRIPT = Script.of(TestDirectory.class, "test-directory.sh");
    private static final String REMOVED = "/";

    @Override
    public void start(Context context) throws InterruptedException {
        Queue<RemoteNode> made = new ConcurrentLinkedQueue<>();
        context.onUnwind(() -> Concurrent.onEach(made, node -> collect(node, context)));
        // Before the collection, which with archive-on-error depends on the verdict.
        context.onUnwind(() -> Concurrent.onEach(made, node -> inspect(node, made)));
        String cluster = NodeFacts.describe(nodes) + "\n";
        // A directory that has been made must be known, or the next job would find it stale.
        Concurrently.shielded(() -> Concurrent.onEach(nodes, node -> {
            make(node, cluster);
            made.add(node);
        }));
    }

    private static void make(RemoteNode node, String cluster) throws InterruptedException {
        String said;
        try {
            said = node.output(SCRIPT.call("make_test_directory").reading(cluster));
        } catch (TaskFailure e) {
            throw new UnavailableException(
                    "Cannot make " + node.testDirectory() + " on " + node.name() + ": " + e.output()
                            + ". Set test_path to a place that the login can write to.",
                    e);
        }
        if (said.strip().endsWith("stale")) {
            throw new TaskFailure(
                    "Stale jobs detected, aborting.",
                    node.testDirectory() + " exists on " + node.name() + ". If no job is using it, remove it.");
        }
    }

    private static void inspect(RemoteNode node, Queue<RemoteNode> toCollect) throws InterruptedException {
        String left = node.output(node.asRootIfPossible(SCRIPT.call("inspect_test_directory")))
                .strip();
        if (left.equals(REMOVED)) {
            toCollect.remove(node);
        } else if (!left.isEmpty()) {
            throw new TaskFailure(
                    "The job left " + String.join(", ", left.lines().toList()) + " in " + node.testDirectory() + " on "
                            + node.name() + ". Remove what a task makes there, or put it in $TESTDIR/archive.");
        }
    }

    private void collect(RemoteNode node, Context context) throws InterruptedException {
        Path target = record.archive.remote(node.name());
        if (!settings.archiveOnError() || !record.verdicts.isPassing()) {
            node.fetch(
                    node.testDirectory() + "/archive",
                    target,
                    name -> context.log("Skipped " + name + " from " + node.name() + ": it leads out of the archive."));
        }
        Concurrent.onEach(
                List.<Context.Work>of(
                        () -> node.run(node.asRootIfPossible(SCRIPT.call("remove_test_directory"))),
                        () -> compressLargeFiles(target)),
                Context.Work::run);
    }

    private void compressLargeFiles(Path target) {
        try {
            Gzip.filesOfAtLeast(settings.compressFrom(), target);
        } catch (IOException e) {
            throw new UnavailableException("Cannot compress the files in " + target + ": " + Words.cause(e) + ".", e);
        }
    }
}
