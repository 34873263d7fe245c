package io.loligo.runner.tasks.python;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Value;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.LocalHost;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.TaskFailure;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Runs a job's Python tasks in its Python process. Entering a task and leaving it are one call each, and Java keeps the
 * stack of tasks to unwind.
 */
final class Bridge {
    /** How long Python has to acknowledge an interrupt. Its tasks may take much longer to clean up. */
    private static final Duration ANSWER_TIMEOUT = Duration.ofSeconds(10);
    /** How long a clean-up that has timed out gets to end before Python is killed. */
    private static final Duration CLEANUP_GRACE = Duration.ofSeconds(30);

    private final PythonProcess python;
    private final Requests requests;
    private final Context jobContext;
    private final AtomicLong ids = new AtomicLong();
    private final Map<Long, PendingCall> pending = new ConcurrentHashMap<>();
    /** How many tasks have been started and have not yet ended. */
    private final AtomicInteger unfinishedTasks = new AtomicInteger();

    private volatile String summary = "{}";

    private record PendingCall(
            long id, CompletableFuture<FromPython.Result> result, CompletableFuture<Boolean> cancelling) {}

    private Bridge(PythonProcess python, Requests requests, Context jobContext) {
        this.python = python;
        this.requests = requests;
        this.jobContext = jobContext;
    }

    /** Connects the job to its Python process until the context unwinds. If Python dies before that, the job stops. */
    static void open(PythonProcess python, Requests requests, Context context) {
        Bridge bridge = context.shared(Bridge.class, () -> new Bridge(python, requests, context));
        python.listen(bridge::receive, context.logStream());
        context.onUnwind(bridge::close);
        context.inBackground(() -> {
            bridge.awaitUnlessEnded(new CompletableFuture<>(), Concurrent.FOR_EVER);
            requests.abortAll();
            throw bridge.pythonEnded();
        });
    }

    static Bridge of(Context context) {
        return context.shared(Bridge.class, () -> {
            throw new IllegalStateException("The job's Python has not been started");
        });
    }

    /** Starts a task. Until the task is unwound, a lost connection does not end the job: Python's tasks handle it. */
    void enter(String name, String config, Context context) throws InterruptedException {
        List<Runnable> allowances =
                context.nodes().stream().map(Node::allowLostLink).toList();
        Consumer<Context.Work> onUnwind = cleanup -> context.onUnwind(() -> {
            try {
                cleanup.run();
            } finally {
                allowances.forEach(Runnable::run);
            }
        });
        unfinishedTasks.incrementAndGet();
        PendingCall entry = call(id -> new ToPython.Enter(id, name, config, failure()));
        FromPython.Result result;
        try {
            result = await(entry);
        } catch (InfrastructureFailure e) {
            allowances.forEach(Runnable::run);
            throw e;
        } catch (InterruptedException e) {
            cancel(entry);
            // The task's handling of the interrupt counts as a clean-up, with a clean-up's timeout.
            onUnwind.accept(() -> finishInterrupted(entry));
            throw e;
        }
        if (result.entered()) {
            onUnwind.accept(() -> leave(entry));
        } else {
            allowances.forEach(Runnable::run);
        }
        throwFirstFailure(result);
    }

    private void finishInterrupted(PendingCall entry) throws InterruptedException {
        FromPython.Result result = awaitCleanup(entry);
        if (result.entered()) {
            leave(entry);
        }
        throwFirstFailure(result);
    }

    private void leave(PendingCall entry) throws InterruptedException {
        throwFirstFailure(awaitCleanup(call(id -> new ToPython.Leave(id, entry.id, failure()))));
    }

    private FromPython.Result awaitCleanup(PendingCall call) throws InterruptedException {
        try {
            return await(call);
        } catch (InterruptedException e) {
            cancel(call);
            killUnless(call.result, CLEANUP_GRACE, "did not end its clean-up");
            throw e;
        }
    }

    private PendingCall call(LongFunction<ToPython> message) {
        PendingCall call = new PendingCall(ids.incrementAndGet(), new CompletableFuture<>(), new CompletableFuture<>());
        pending.put(call.id, call);
        python.send(message.apply(call.id));
        return call;
    }

    /** Waits for a result with no timeout of its own. The task's and the job's timeouts interrupt the wait. */
    private FromPython.Result await(PendingCall call) throws InterruptedException {
        if (!awaitUnlessEnded(call.result, Concurrent.FOR_EVER)) {
            throw pythonEnded();
        }
        return call.result.join();
    }

    private void cancel(PendingCall call) {
        python.send(new ToPython.Cancel(call.id, failure()));
        killUnless(
                CompletableFuture.anyOf(call.cancelling, call.result), ANSWER_TIMEOUT, "did not answer an interrupt");
    }

    private void killUnless(CompletableFuture<?> answer, Duration limit, String fault) {
        Concurrent.shielded(() -> {
            if (!awaitUnlessEnded(answer, limit)) {
                python.kill(fault + " within " + Words.duration(limit));
            }
        });
    }

    /** Waits until the answer comes, Python exits or the limit expires. Returns whether the answer has come. */
    @CanIgnoreReturnValue
    private boolean awaitUnlessEnded(CompletableFuture<?> answer, Duration limit) throws InterruptedException {
        try {
            CompletableFuture.anyOf(answer, python.ended()).get(limit.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException e) {
            return false;
        }
        return answer.isDone();
    }

    /** Throws the result's first failure, which may become the verdict, and logs the others. */
    private void throwFirstFailure(FromPython.Result result) {
        result.failures().stream()
                .skip(1)
                .forEach(later ->
                        jobContext.log("ERROR", "teuthology.run_tasks", LocalHost.withoutCredentials(later.reason())));
        if (!result.failures().isEmpty()) {
            FromPython.Failure first = result.failures().get(0);
            String reason = LocalHost.withoutCredentials(first.reason());
            throw first.dead()
                    ? new InfrastructureFailure(reason)
                    : new TaskFailure(reason, LocalHost.withoutCredentials(first.output()));
        }
    }

    private @Nullable String failure() {
        return jobContext.failure().orElse(null);
    }

    private InfrastructureFailure pythonEnded() {
        return new InfrastructureFailure("The job's Python " + python.ended().getNow("has ended."));
    }

    private void receive(FromPython message, byte[] data) {
        if (message instanceof FromPython.Log line) {
            jobContext.log(line.level(), line.logger(), LocalHost.withoutCredentials(line.text()));
        } else if (message instanceof FromPython.Result result) {
            summary = result.summary();
            unfinishedTasks.addAndGet(result.entered() ? 0 : -1);
            requireNonNull(pending.remove(result.id())).result.complete(result);
        } else if (message instanceof FromPython.Cancelling heard) {
            Optional.ofNullable(pending.get(heard.id())).ifPresent(call -> call.cancelling.complete(true));
        } else {
            requests.receive(message, data);
        }
    }

    /** Fetches the summary once more, since a greenlet may have changed it after the last task, and stops Python. */
    private void close() throws InterruptedException {
        PendingCall finish = call(ToPython.Finish::new);
        try {
            awaitUnlessEnded(finish.result, ANSWER_TIMEOUT);
        } finally {
            python.close();
            requests.close();
        }
        Map<String, Value> keys = new LinkedHashMap<>();
        YamlReader.parse(summary, "ctx.summary")
                .asMapping("ctx.summary")
                .entries()
                .forEach(entry -> keys.put(entry.key().text(), entry.value()));
        jobContext.addToSummary(keys);
        if (finish.result.isDone()) {
            throwFirstFailure(finish.result.join());
        } else if (unfinishedTasks.get() > 0) {
            jobContext
                    .nodes()
                    .forEach(node -> node.markUnfit("The job's Python ended before its tasks had cleaned up."));
        }
    }
}
