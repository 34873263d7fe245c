package io.loligo.runner.job;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.FileTrees;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.archive.Gzip;
import io.loligo.runner.plan.JobSettings;
import io.loligo.runner.remote.NodeFacts;
import io.loligo.runner.remote.RemoteNode;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.TaskFailure;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;

/**
 * Creates {@code <testdir>/archive} on every node, and at the end fetches its files and removes the test directory.
 * After a failure, the directory stays on machines that are kept.
 */
record TestDirectory(List<RemoteNode> nodes, JobRecord record, JobSettings settings) implements Step {
    private static final Script SCRIPT = Script.of(TestDirectory.class, "test-directory.sh");
    private static final String REMOVED = "/";

    @Override
    public void start(Context context) throws InterruptedException {
        Queue<RemoteNode> made = new ConcurrentLinkedQueue<>();
        context.onUnwind(() -> collect(made, context));
        // This unwinds before collect(), since it can change the verdict, which archive-on-error depends on.
        context.onUnwind(() -> {
            if (!context.leavesFiles() && !awaitsReports(context)) {
                Concurrent.onEach(made, node -> inspect(node, made, context));
            }
        });
        String cluster = NodeFacts.describe(nodes) + "\n";
        // Shielded from interrupts: a directory that was made but not recorded would look stale to the next job.
        Concurrently.shielded(() -> Concurrent.onEach(nodes, node -> {
            make(node, cluster + "\0" + exports(node));
            made.add(node);
        }));
    }

    /**
     * Returns the variables for a shell that {@code loligo ssh} opens. Secrets are left out, to keep them off the disk.
     */
    private String exports(RemoteNode node) {
        Map<String, String> variables = new TreeMap<>(node.variables());
        variables.putAll(settings.environment().variables());
        return variables.entrySet().stream()
                .map(each -> "export " + each.getKey() + "=" + Command.quote(each.getValue()) + "\n")
                .collect(Collectors.joining());
    }

    /** A report may yet fail the job, so the working files must stay until the reports have been read. */
    private boolean awaitsReports(Context context) {
        return ((TaskContext) context).hasWorkingFiles()
                && !settings.expected().reports().isEmpty();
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

    private static void inspect(RemoteNode node, Queue<RemoteNode> toCollect, Context context)
            throws InterruptedException {
        List<String> removes = ((TaskContext) context).hasWorkingFiles() ? List.of("remove-working-files") : List.of();
        String left = node.outputOfStep(SCRIPT.call("inspect_test_directory", removes))
                .strip();
        if (left.equals(REMOVED)) {
            toCollect.remove(node);
        } else if (!left.isEmpty()) {
            throw new TaskFailure(
                    "The job left " + String.join(", ", left.lines().toList()) + " in " + node.testDirectory() + " on "
                            + node.name() + ". Remove what a task makes there, or put it in $TESTDIR/archive.");
        }
    }

    /**
     * Fetches the files and reads the reports, before any file is compressed or dropped. The reports are read even if
     * fetching from a node failed.
     */
    private void collect(Queue<RemoteNode> made, Context context) throws InterruptedException {
        Queue<RemoteNode> fetched = new ConcurrentLinkedQueue<>();
        try {
            Concurrent.onEach(made, node -> {
                fetch(node, context);
                fetched.add(node);
            });
        } catch (RuntimeException e) {
            record.verdicts.record(e);
        }
        try {
            record.evidence.readFetchedFiles(nodes.stream()
                    .map(node -> record.archive.remote(node.name()))
                    .toList());
        } finally {
            Concurrent.onEach(
                    fetched,
                    node -> Concurrent.onEach(
                            List.<Context.Work>of(
                                    () -> removeOrLeave(node, context),
                                    () -> keepOrDrop(record.archive.remote(node.name()))),
                            Context.Work::run));
        }
    }

    private void removeOrLeave(RemoteNode node, Context context) throws InterruptedException {
        Queue<RemoteNode> present = new ArrayDeque<>(List.of(node));
        try {
            if (awaitsReports(context) && !context.leavesFiles()) {
                inspect(node, present, context);
            }
        } finally {
            if (!present.isEmpty() && (context.leavesFiles() || !node.isCleanedLater())) {
                node.run(node.asRootIfPossible(
                        SCRIPT.call(context.leavesFiles() ? "leave_test_directory" : "remove_test_directory")));
            }
        }
    }

    private boolean keepsFiles() {
        return !settings.archiveOnError() || !record.verdicts.isPassing();
    }

    private void fetch(RemoteNode node, Context context) throws InterruptedException {
        if (keepsFiles() || settings.expected().needsFiles()) {
            node.fetch(
                    node.testDirectory() + "/archive",
                    record.archive.remote(node.name()),
                    name -> context.log("Skipped " + name + " from " + node.name() + ": it leads out of the archive."));
        }
    }

    private void keepOrDrop(Path target) {
        try {
            if (!keepsFiles() && settings.expected().needsFiles()) {
                FileTrees.delete(target);
            }
            Gzip.filesOfAtLeast(settings.compressFrom(), target);
        } catch (IOException e) {
            throw new UnavailableException("Cannot compress the files in " + target + ": " + Words.cause(e) + ".", e);
        }
    }
}
