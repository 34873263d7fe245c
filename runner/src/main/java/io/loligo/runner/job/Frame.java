package io.loligo.runner.job;

import com.google.common.base.Throwables;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Background;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Event;
import io.loligo.runner.node.RemoteNode;
import io.loligo.runner.plan.NamedStep;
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
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** One task's view of the job. A step's clean-up waits on a stack while the later steps run; then the stack unwinds. */
final class Frame implements Context {
    private static final Duration CLEANUP_LIMIT = Duration.ofHours(3);

    private final Engine engine;
    private final Scope scope;
    private final Running task;
    private final Deque<Undo> stack;

    /** @param preparing whether the steps only make the nodes ready, so that their failure is not the test's */
    private record Scope(List<RemoteNode> nodes, boolean preparing) {}

    /** @param unfinished counts its start and its clean-ups */
    private record Running(String name, int number, Optional<Duration> timeout, AtomicInteger unfinished) {}

    private record Undo(Running task, Work cleanup) {}

    private Frame(Engine engine, Scope scope, Running task, Deque<Undo> stack) {
        this.engine = engine;
        this.scope = scope;
        this.task = task;
        this.stack = stack;
    }

    static Frame outermost(Engine engine, List<RemoteNode> nodes) {
        return new Frame(
                engine,
                new Scope(nodes, false),
                new Running("internal", 0, Optional.empty(), new AtomicInteger(1)),
                new ConcurrentLinkedDeque<>());
    }

    Frame preparing(RemoteNode node) {
        return new Frame(engine, new Scope(List.of(node), true), task, stack);
    }

    @Override
    public List<Node> nodes() {
        return List.copyOf(scope.nodes);
    }

    @Override
    public void log(String message) {
        engine.record.archive.log().info("task." + task.name, message);
    }

    @Override
    public void log(String level, String logger, String message) {
        engine.record.archive.log().log(level, logger, message);
    }

    @Override
    public Mapping job() {
        return engine.record.archive.config();
    }

    @Override
    public void note(String message) {
        engine.record.tell(new Event.Noted(message));
    }

    @Override
    public void showProgress(String text) {
        engine.record.tell(new Event.Progressed(text));
    }

    @Override
    public boolean isPassing() {
        return engine.record.judge.isPassing();
    }

    @Override
    public Optional<String> failure() {
        return isPassing()
                ? Optional.empty()
                : Optional.of(engine.record.judge.verdict().reason());
    }

    @Override
    public <T> T shared(Class<T> type, Supplier<T> first) {
        return type.cast(engine.shared.computeIfAbsent(type, any -> first.get()));
    }

    @Override
    public OutputStream logStream() {
        return engine.record.archive.log().lines("task." + task.name);
    }

    @Override
    public Path archive() {
        return engine.record.archive.directory();
    }

    @Override
    public Path newScratchDirectory() {
        return engine.scratch.newDirectory();
    }

    @Override
    public Path sshConfig() {
        return engine.scratch.sshConfig(scope.nodes);
    }

    @Override
    public void addToSummary(Map<String, ?> keys) {
        engine.record.archive.addToSummary(keys);
    }

    @Override
    public void onUnwind(Work cleanup) {
        task.unfinished.incrementAndGet();
        stack.push(new Undo(task, cleanup));
    }

    @Override
    public void inBackground(Work work) {
        Background running = Background.start(() -> {
            try {
                work.run();
            } catch (RuntimeException | Error e) {
                engine.raise(e);
            }
        });
        onUnwind(running::stop);
    }

    @Override
    public void run(List<Step> steps) throws InterruptedException {
        Frame inner = new Frame(engine, scope, task, new ConcurrentLinkedDeque<>());
        Optional<Throwable> cleanupFailure;
        try {
            inner.startAll(steps);
            engine.holdForPrompt();
        } catch (RuntimeException | Error e) {
            hear(e);
            throw e;
        } finally {
            cleanupFailure = inner.unwind();
        }
        if (cleanupFailure.isPresent()) {
            Throwables.throwIfUnchecked(cleanupFailure.get());
        }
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
        Running own = new Running(step.name(), engine.nextTaskNumber(), step.timeout(), new AtomicInteger(1));
        Frame frame = new Frame(engine, scope, own, stack);
        engine.record.tell(new Event.TaskStarted(own.number, task.number, own.name));
        boolean succeeded = false;
        try {
            if (own.timeout.isPresent()) {
                within(own.timeout.get(), "Task " + own.name, () -> step.body().start(frame));
            } else {
                step.body().start(frame);
            }
            succeeded = true;
        } finally {
            engine.record.tell(new Event.TaskEnded(own.number, succeeded));
            finishPart(own);
        }
    }

    /** Returns the first failure. A clean-up that fails does not stop the others. */
    Optional<Throwable> unwind() {
        Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
        int announced = 0;
        for (Undo next = stack.poll(); next != null; next = stack.poll()) {
            Undo undo = next;
            if (undo.task.number != 0 && undo.task.number != announced) {
                announced = undo.task.number;
                engine.record.archive.log().info("run_tasks", "Unwinding task " + undo.task.name);
            }
            Concurrently.shielded(() -> {
                try {
                    within(undo.task.timeout.orElse(CLEANUP_LIMIT), "The clean-up of " + undo.task.name, undo.cleanup);
                } catch (RuntimeException | Error e) {
                    failures.add(e);
                    hear(e);
                }
            });
            finishPart(undo.task);
        }
        return Optional.ofNullable(failures.peek());
    }

    /** The time-out is heard before the work is stopped, so that what goes wrong in stopping cannot hide it. */
    private void within(Duration limit, String what, Work work) throws InterruptedException {
        Background running = Background.start(work::run);
        try {
            if (!running.await(limit, new CompletableFuture<>())) {
                TaskFailure late = new TaskFailure(what + " timed out after " + Words.duration(limit));
                hear(late);
                throw late;
            }
        } finally {
            running.stop();
        }
    }

    private void hear(Throwable problem) throws InterruptedException {
        engine.record.judge.hear(
                scope.preparing && problem instanceof TaskFailure
                        ? new UnavailableException("The site's 'prepare' failed: " + problem.getMessage(), problem)
                        : problem);
        engine.holdForPrompt();
    }

    private void finishPart(Running of) {
        if (of.unfinished.decrementAndGet() == 0) {
            engine.record.archive.timing().mark(of.name + " exit");
        }
    }
}
