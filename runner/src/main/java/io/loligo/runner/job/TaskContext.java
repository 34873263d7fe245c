package io.loligo.runner.job;

import com.google.common.base.Throwables;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Background;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.findings.TestCase;
import io.loligo.runner.plan.NamedStep;
import io.loligo.runner.remote.NodeFacts;
import io.loligo.runner.remote.RemoteNode;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.TaskFailure;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** One task's view of the job. A step's clean-up waits on a stack while the later steps run; then the stack unwinds. */
final class TaskContext implements Context {
    private static final Duration CLEANUP_LIMIT = Duration.ofHours(3);

    private final StepRunner runner;
    private final Scope scope;
    private final Running task;
    private final Deque<Undo> stack;

    /**
     * Where steps run, and whose fault their failure is.
     *
     * @param preparing whether the steps only make the nodes ready, so that their failure is not the test's
     * @param attempting whether their failure goes to the task that started them, and not to the verdict
     */
    private record Scope(List<RemoteNode> nodes, boolean preparing, boolean attempting) {}

    /**
     * A task that has started.
     *
     * @param unfinished how many of its parts (the start and each clean-up) have not finished
     */
    private record Running(String name, int number, Optional<Duration> timeout, AtomicInteger unfinished) {}

    private record Undo(Running task, Work cleanup) {}

    private TaskContext(StepRunner runner, Scope scope, Running task, Deque<Undo> stack) {
        this.runner = runner;
        this.scope = scope;
        this.task = task;
        this.stack = stack;
    }

    static TaskContext outermost(StepRunner runner, List<RemoteNode> nodes) {
        return new TaskContext(
                runner,
                new Scope(nodes, false, false),
                new Running("internal", 0, Optional.empty(), new AtomicInteger(1)),
                new ConcurrentLinkedDeque<>());
    }

    TaskContext preparing(RemoteNode node) {
        return new TaskContext(runner, new Scope(List.of(node), true, false), task, stack);
    }

    @Override
    public List<Node> nodes() {
        return List.copyOf(scope.nodes);
    }

    @Override
    public void log(String message) {
        runner.record.archive.log().info("task." + task.name, message);
    }

    @Override
    public void log(String level, String logger, String message) {
        runner.record.archive.log().log(level, logger, message);
    }

    @Override
    public Mapping job() {
        return runner.record.environment.unmasked(runner.record.archive.config());
    }

    @Override
    public Map<String, String> environment() {
        return runner.record.environment.all();
    }

    @Override
    public void addCase(String name, Duration duration, Optional<String> failure) {
        // A failure inside attempt() does not fail the job, so the case counts as skipped.
        TestCase.Status failed = scope.attempting ? TestCase.Status.SKIP : TestCase.Status.FAIL;
        runner.record.evidence.addScript(new TestCase(
                name, failure.isPresent() ? failed : TestCase.Status.PASS, duration, failure.orElse(""), ""));
    }

    @Override
    public void checkReports(List<Node> nodes) throws InterruptedException {
        Optional<String> failure = runner.reports
                .check(scope.nodes.stream().filter(nodes::contains).toList())
                .anyFailure();
        if (failure.isPresent()) {
            throw new TaskFailure(failure.get());
        }
    }

    @Override
    public void allowWorkingFiles() {
        runner.hasWorkingFiles = true;
    }

    @Override
    public boolean leavesFiles() {
        return runner.leavesFiles();
    }

    boolean hasWorkingFiles() {
        return runner.hasWorkingFiles;
    }

    /** Whether the next clean-up belongs to a task, and not to one of Loligo's own steps. */
    boolean hasTaskToUnwind() {
        Undo next = stack.peek();
        return next != null && next.task.number != 0;
    }

    @Override
    public void note(String message) {
        runner.record.tell(new Event.Noted(message));
    }

    @Override
    public void showProgress(String text) {
        runner.record.tell(new Event.Progressed(text));
    }

    @Override
    public boolean isPassing() {
        return runner.record.verdicts.isPassing();
    }

    @Override
    public boolean hasFailed() {
        return runner.record.verdicts.verdict() instanceof Verdict.Failed;
    }

    @Override
    public Optional<String> failure() {
        return isPassing()
                ? Optional.empty()
                : Optional.of(runner.record.verdicts.verdict().reason());
    }

    @Override
    public <T> T shared(Class<T> type, Supplier<T> first) {
        return type.cast(runner.shared.computeIfAbsent(type, any -> first.get()));
    }

    @Override
    public OutputStream logStream() {
        return runner.record.archive.log().lines("task." + task.name);
    }

    @Override
    public Path archive() {
        return runner.record.archive.directory();
    }

    @Override
    public Path newScratchDirectory() {
        return runner.scratch.newDirectory();
    }

    @Override
    public Path sshConfig() {
        return runner.scratch.sshConfig(scope.nodes);
    }

    @Override
    public void addToSummary(Map<String, ?> keys) {
        runner.record.archive.addToSummary(keys);
    }

    @Override
    public void onUnwind(Work cleanup) {
        task.unfinished.incrementAndGet();
        stack.push(new Undo(task, cleanup));
    }

    @Override
    public void inBackground(Work work) {
        AtomicBoolean unwound = new AtomicBoolean();
        Background running = Background.start("background-task", () -> {
            try {
                work.run();
            } catch (Throwable e) {
                if (!(e instanceof InterruptedException && unwound.get())) {
                    runner.raise(e);
                }
            }
        });
        onUnwind(() -> {
            unwound.set(true);
            running.stop();
        });
    }

    @Override
    public void run(List<Step> steps) throws InterruptedException {
        TaskContext inner = new TaskContext(runner, scope, task, new ConcurrentLinkedDeque<>());
        Optional<Throwable> cleanupFailure;
        try {
            inner.startAll(steps);
            runner.holdForPrompt();
        } catch (InterruptedException e) {
            throw e;
        } catch (Throwable e) {
            recordProblem(e);
            throw e;
        } finally {
            cleanupFailure = inner.unwind();
        }
        if (cleanupFailure.isPresent()) {
            Throwables.throwIfUnchecked(cleanupFailure.get());
        }
    }

    @Override
    public Optional<TaskFailure> attempt(List<Step> steps) throws InterruptedException {
        try {
            new TaskContext(runner, new Scope(scope.nodes, scope.preparing, true), task, stack).run(steps);
            return Optional.empty();
        } catch (TaskFailure e) {
            log("An attempt failed: " + e.getMessage());
            return Optional.of(e);
        }
    }

    @Override
    public Mapping describeCluster() {
        return NodeFacts.describe(scope.nodes);
    }

    void startAll(List<Step> steps) throws InterruptedException {
        for (Step step : steps) {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            if (step instanceof NamedStep named) {
                start(named);
            } else {
                step.start(this);
            }
        }
    }

    private void start(NamedStep step) throws InterruptedException {
        Running own = new Running(step.name(), runner.nextTaskNumber(), step.timeout(), new AtomicInteger(1));
        TaskContext context = new TaskContext(runner, scope, own, stack);
        runner.record.tell(new Event.TaskStarted(
                own.number,
                task.number,
                own.name,
                step.title(),
                runner.record.archive.log().size()));
        boolean succeeded = false;
        try {
            if (own.timeout.isPresent()) {
                within(own.timeout.get(), "Task " + own.name, () -> step.body().start(context));
            } else {
                step.body().start(context);
            }
            succeeded = true;
        } finally {
            runner.record.tell(new Event.TaskEnded(own.number, succeeded));
            finishPart(own);
        }
    }

    /**
     * Runs the clean-ups in reverse order, and returns the first failure. A failure does not stop the other clean-ups.
     */
    Optional<Throwable> unwind() {
        Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
        int announced = 0;
        for (Undo next = stack.poll(); next != null; next = stack.poll()) {
            Undo undo = next;
            if (undo.task.number != 0 && undo.task.number != announced) {
                announced = undo.task.number;
                runner.record.archive.log().info("run_tasks", "Unwinding task " + undo.task.name);
            }
            Concurrently.shielded(() -> {
                try {
                    within(undo.task.timeout.orElse(CLEANUP_LIMIT), "The clean-up of " + undo.task.name, undo.cleanup);
                } catch (Throwable e) {
                    failures.add(e);
                    recordProblem(e);
                }
            });
            finishPart(undo.task);
        }
        return Optional.ofNullable(failures.peek());
    }

    /**
     * Runs work with a timeout. The timeout is recorded before the work is stopped, so that an error in stopping cannot
     * become the verdict.
     */
    private void within(Duration limit, String what, Work work) throws InterruptedException {
        Background running = Background.start("timed-task", work::run);
        try {
            if (!running.await(limit, new CompletableFuture<>())) {
                TaskFailure late = new TaskFailure(what + " timed out after " + Words.duration(limit));
                recordProblem(late);
                throw late;
            }
        } finally {
            running.stop(runner.record.verdicts::record);
        }
    }

    private void recordProblem(Throwable problem) throws InterruptedException {
        if (scope.attempting && problem instanceof TaskFailure) {
            return;
        }
        runner.record.verdicts.record(
                scope.preparing && problem instanceof TaskFailure
                        ? new UnavailableException("The site's 'prepare' failed: " + problem.getMessage(), problem)
                        : problem);
        runner.holdForPrompt();
    }

    private void finishPart(Running of) {
        if (of.unfinished.decrementAndGet() == 0) {
            runner.record.archive.timing().mark(of.name + " exit");
        }
    }
}
