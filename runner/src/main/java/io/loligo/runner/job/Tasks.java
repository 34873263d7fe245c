package io.loligo.runner.job;

import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Event;
import io.loligo.runner.archive.JobLog;
import io.loligo.runner.plan.NamedStep;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Step;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Runs a job's steps. A step's clean-up waits on a stack while the later steps run; then the stack unwinds. */
final class Tasks {
    private final List<Node> nodes;
    private final JobLog log;
    private final Judge judge;
    private final Consumer<Event> events;
    private final AtomicInteger started = new AtomicInteger();

    private record Undo(String task, Context.Cleanup cleanup) {}

    Tasks(List<? extends Node> nodes, JobLog log, Judge judge, Consumer<Event> events) {
        this.nodes = List.copyOf(nodes);
        this.log = log;
        this.judge = judge;
        this.events = events;
    }

    void run(List<Step> steps) throws InterruptedException {
        new Frame("internal", 0, new ConcurrentLinkedDeque<>()).run(steps);
    }

    /** One task's view of the job. */
    private final class Frame implements Context {
        private final String task;
        private final int number;
        private final Deque<Undo> stack;

        Frame(String task, int number, Deque<Undo> stack) {
            this.task = task;
            this.number = number;
            this.stack = stack;
        }

        @Override
        public List<Node> nodes() {
            return nodes;
        }

        @Override
        public void log(String message) {
            log.info("task." + task, message);
        }

        @Override
        public void onUnwind(Cleanup cleanup) {
            stack.push(new Undo(task, cleanup));
        }

        @Override
        public void run(List<Step> steps) throws InterruptedException {
            Frame inner = new Frame(task, number, new ConcurrentLinkedDeque<>());
            Queue<RuntimeException> cleanupFailures = new ConcurrentLinkedQueue<>();
            try {
                for (Step step : steps) {
                    inner.start(step);
                }
            } catch (InterruptedException | RuntimeException | Error e) {
                judge.hear(e);
                throw e;
            } finally {
                if (!inner.stack.isEmpty()) {
                    Concurrently.shielded(() -> inner.unwind(cleanupFailures));
                }
            }
            if (!cleanupFailures.isEmpty()) {
                throw cleanupFailures.remove();
            }
        }

        private void start(Step step) throws InterruptedException {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            if (!(step instanceof NamedStep named)) {
                step.start(this);
                return;
            }
            Frame own = new Frame(named.name(), started.incrementAndGet(), stack);
            log.info("run_tasks", "Running task " + named.name() + "...");
            events.accept(new Event.TaskStarted(own.number, number, named.name()));
            boolean succeeded = false;
            try {
                named.body().start(own);
                succeeded = true;
            } finally {
                events.accept(new Event.TaskEnded(own.number, succeeded));
            }
        }

        /** A clean-up that fails does not stop the others. */
        private void unwind(Queue<RuntimeException> failures) {
            for (Undo undo = stack.poll(); undo != null; undo = stack.poll()) {
                log.info("run_tasks", "Unwinding task " + undo.task);
                try {
                    undo.cleanup.run();
                } catch (InterruptedException | RuntimeException | Error e) {
                    judge.hear(e);
                    failures.add(e instanceof RuntimeException failure ? failure : new IllegalStateException(e));
                }
            }
        }
    }
}
