package io.loligo.provisioner.waiting;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import java.lang.reflect.UndeclaredThrowableException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** Runs work on other threads, and returns only when all of them have ended. */
public final class Concurrently {
    /** A practically infinite timeout, for a wait that is bounded in some other way. */
    public static final Duration FOR_EVER = Duration.ofDays(36500);

    private Concurrently() {}

    public interface Work<T, R> {
        R apply(T item) throws InterruptedException;
    }

    public interface Call<R> {
        R get() throws InterruptedException;
    }

    public interface Step<T> {
        void apply(T item) throws InterruptedException;
    }

    public interface Action {
        void run() throws InterruptedException;
    }

    /**
     * Applies the work to each item on its own thread. The first failure or an interrupt cancels the other threads, and
     * is thrown once they have ended.
     */
    public static <T, R> List<R> map(List<T> items, Work<T, R> work) throws InterruptedException {
        Map<Integer, R> results = new ConcurrentHashMap<>();
        List<Integer> indices = IntStream.range(0, items.size()).boxed().toList();
        forEach(indices, index -> results.put(index, work.apply(items.get(index))));
        return indices.stream().map(index -> requireNonNull(results.get(index))).toList();
    }

    /** Like {@link #map}, for a list of different calls. */
    public static <R> List<R> all(List<Call<R>> calls) throws InterruptedException {
        return map(calls, Call::get);
    }

    /** Like {@link #map}, for different actions that return no result. */
    public static void run(Action... actions) throws InterruptedException {
        forEach(List.of(actions), Action::run);
    }

    /** Like {@link #map}, for work that returns no result. */
    public static <T> void forEach(Collection<T> items, Step<T> step) throws InterruptedException {
        Group group = new Group();
        items.forEach(item -> group.start(() -> step.apply(item)));
        group.join(FOR_EVER);
    }

    /** Like {@link #map}, but without results and on at most this many threads, which take the items in order. */
    public static <T> void forEach(Collection<T> items, int threads, Step<T> step) throws InterruptedException {
        Queue<T> queue = new ConcurrentLinkedQueue<>(items);
        forEach(Collections.nCopies(Math.min(threads, items.size()), queue), shared -> {
            for (T item = shared.poll(); item != null; item = shared.poll()) {
                if (Thread.interrupted()) {
                    throw new InterruptedException();
                }
                step.apply(item);
            }
        });
    }

    /**
     * Runs the action with a time limit. If the limit passes, this interrupts the action, waits for it to end and
     * returns false.
     */
    public static boolean within(Duration limit, Action action) throws InterruptedException {
        Group group = new Group();
        group.start(action);
        return group.join(limit);
    }

    /**
     * Runs a clean-up action that the caller's interrupt cannot reach; the interrupt is still pending afterwards. The
     * action must have its own deadlines.
     */
    public static void shielded(Action action) {
        shielded(action, () -> {});
    }

    /** Like {@link #shielded(Action)}, but an interrupt runs {@code onInterrupt}, which can shorten the action's waits. */
    public static void shielded(Action action, Runnable onInterrupt) {
        Background work = Background.start("clean-up", action);
        CountDownLatch ended = new CountDownLatch(1);
        work.whenEnded(any -> ended.countDown());
        try {
            ended.await();
        } catch (InterruptedException e) {
            onInterrupt.run();
            Thread.currentThread().interrupt();
        }
        Optional<Throwable> failure = work.join();
        if (failure.isPresent()) {
            Throwables.throwIfUnchecked(failure.get());
            throw new UndeclaredThrowableException(failure.get(), failure.get().toString());
        }
    }

    private static final class Group {
        private final List<Background> members = new ArrayList<>();
        private final BlockingQueue<Optional<Throwable>> ends = new LinkedBlockingQueue<>();

        void start(Action action) {
            Background member = Background.start("parallel", action);
            member.whenEnded(ends::add);
            members.add(member);
        }

        boolean join(Duration limit) throws InterruptedException {
            Optional<Throwable> first = Optional.empty();
            try {
                for (int running = members.size(); running > 0 && first.isEmpty(); running--) {
                    Optional<Throwable> end = ends.poll(limit.toMillis(), TimeUnit.MILLISECONDS);
                    if (end == null) {
                        return false;
                    }
                    first = end;
                }
            } catch (InterruptedException e) {
                first = Optional.of(e);
            } finally {
                members.forEach(Background::interrupt);
                members.forEach(Background::join);
            }
            if (first.isPresent()) {
                throw Background.rethrown(withLaterFailures(first.get()));
            }
            return true;
        }

        /** Later failures are added as suppressed exceptions, so that a stack trace shows them. */
        @SuppressWarnings("ReferenceEquality") // Several threads may throw the very same exception.
        private Throwable withLaterFailures(Throwable first) {
            members.stream()
                    .flatMap(member -> member.join().stream())
                    .filter(later -> later != first && !(later instanceof InterruptedException))
                    .forEach(first::addSuppressed);
            return first;
        }
    }
}
