package io.loligo.runner.job;

import io.loligo.facets.Words;
import io.loligo.provisioner.waiting.Background;
import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.plan.JobSettings;
import io.loligo.runner.remote.RemoteNode;
import io.loligo.runner.task.Step;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;

/** Runs a job's steps, and stops them on a timeout or a background failure. */
final class StepRunner implements AutoCloseable {
    final JobRecord record;
    final Map<Class<?>, Object> shared = new ConcurrentHashMap<>();
    /** Whether a task uses the test directory as a working directory. */
    volatile boolean hasWorkingFiles;

    final Scratch scratch = new Scratch();
    final ReportCheck reports;
    private final JobSettings settings;
    private final CompletableFuture<Boolean> alarm = new CompletableFuture<>();
    private final AtomicInteger started = new AtomicInteger();
    private final ReentrantLock prompting = new ReentrantLock();
    private List<RemoteNode> nodes = List.of();
    private boolean prompted;
    private volatile boolean interrupted;

    StepRunner(JobRecord record, JobSettings settings) {
        this.record = record;
        this.settings = settings;
        this.reports = new ReportCheck(settings.expected().reports(), scratch, record.archive.log());
    }

    /**
     * Runs the steps and unwinds them. Failures are recorded, not thrown; an interrupt is rethrown after the unwinding.
     */
    void run(List<RemoteNode> cluster, List<Step> steps) throws InterruptedException {
        nodes = cluster;
        TaskContext context = TaskContext.outermost(this, nodes);
        try {
            start(context, steps);
            holdForPrompt();
            if (!settings.sleepBeforeTeardown().isZero()) {
                record.tell(new Event.Noted("Sleeping for " + Words.duration(settings.sleepBeforeTeardown())
                        + " before the clean-up. An interrupt ends that."));
                Thread.sleep(settings.sleepBeforeTeardown().toMillis());
            }
        } finally {
            interrupted |= Thread.currentThread().isInterrupted();
            context.unwind();
        }
    }

    private void start(TaskContext context, List<Step> steps) throws InterruptedException {
        Background work = Background.start("steps", () -> context.startAll(steps));
        try {
            if (!work.await(settings.maxJobTime(), alarm) && !alarm.isDone()) {
                record.verdicts.record(new Verdict.Dead("hit max job timeout", Verdict.Cause.OTHER));
            }
            holdForPrompt();
        } catch (InterruptedException e) {
            interrupted = true;
            record.verdicts.record(e);
            throw e;
        } catch (RuntimeException | Error e) {
            record.verdicts.record(e);
        } finally {
            work.stop(record.verdicts::record);
        }
    }

    /**
     * Whether to leave the job's files for inspection. Never on a target or lab host, where they would block the next
     * job.
     */
    boolean leavesFiles() {
        return nodes.stream().noneMatch(node -> node.machine().kind().isPreexisting()) && record.keepsFailure();
    }

    /** Records a background failure that no running step would notice, and stops the steps. It does not block. */
    void raise(Throwable problem) {
        record.verdicts.record(problem);
        alarm.complete(true);
    }

    int nextTaskNumber() {
        return started.incrementAndGet();
    }

    /**
     * After the first failure, pauses the job or opens the prompt, and blocks other callers until that ends. Call it
     * before stopping or undoing anything.
     */
    void holdForPrompt() throws InterruptedException {
        if ((settings.onError().isEmpty() && settings.pauseOnFailure().isZero())
                || record.verdicts.isPassing()
                || interrupted
                || prompting.isHeldByCurrentThread()) {
            return;
        }
        prompting.lockInterruptibly();
        try {
            if (!prompted) {
                prompted = true;
                if (!settings.pauseOnFailure().isZero()
                        && record.verdicts.verdict().isConclusiveFailure()) {
                    record.pause(settings.pauseOnFailure());
                }
                TaskContext.outermost(this, nodes)
                        .startAll(settings.onError().stream().toList());
            }
        } finally {
            prompting.unlock();
        }
    }

    @Override
    public void close() {
        scratch.close();
    }
}
