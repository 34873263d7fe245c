package io.loligo.provisioner.waiting;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.failsafe.Failsafe;
import dev.failsafe.FailsafeException;
import dev.failsafe.RetryPolicy;
import dev.failsafe.RetryPolicyBuilder;
import dev.failsafe.function.CheckedSupplier;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The policy for repeating a request to another system. The pauses grow from 50 ms to 3 s, with jitter. When the time
 * limit has passed, the caller gets the last result or exception.
 */
public final class Retries<T> {
    private static final Duration FIRST_PAUSE = Duration.ofMillis(50);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(3);
    private static final double JITTER = 0.2;

    /** A negative delay tells Failsafe to use its normal back-off. */
    private static final Duration USE_BACK_OFF = Duration.ofSeconds(-1);

    private final Duration limit;
    private Predicate<T> badResult = result -> false;
    private Predicate<Throwable> transientFailure = failure -> false;
    private Function<T, Optional<Duration>> requestedPause = result -> Optional.empty();

    /** A request that may fail with a network error. */
    public interface Request<T> {
        T send() throws IOException, InterruptedException;
    }

    private Retries(Duration limit) {
        this.limit = limit;
    }

    public static <T> Retries<T> within(Duration limit) {
        return new Retries<>(limit);
    }

    @CanIgnoreReturnValue
    public Retries<T> afterResult(Predicate<T> worthAnotherTry) {
        badResult = worthAnotherTry;
        return this;
    }

    @CanIgnoreReturnValue
    public <E extends Exception> Retries<T> afterFailure(Class<E> type, Predicate<E> worthAnotherTry) {
        transientFailure = failure -> type.isInstance(failure) && worthAnotherTry.test(type.cast(failure));
        return this;
    }

    /** Sets how to read a minimum pause from a reply, such as from HTTP's {@code Retry-After}. */
    @CanIgnoreReturnValue
    public Retries<T> pausingAtLeast(Function<T, Optional<Duration>> pause) {
        requestedPause = pause;
        return this;
    }

    @CanIgnoreReturnValue
    public T call(Concurrently.Call<T> call) throws InterruptedException {
        try {
            return execute(call::get);
        } catch (FailsafeException e) {
            throw rethrown(e);
        }
    }

    public T send(Request<T> request) throws IOException, InterruptedException {
        try {
            return execute(request::send);
        } catch (FailsafeException e) {
            if (e.getCause() instanceof IOException broken) {
                throw broken;
            }
            throw rethrown(e);
        }
    }

    private T execute(CheckedSupplier<T> attempt) {
        RetryPolicyBuilder<T> policy = RetryPolicy.<T>builder()
                .handleIf(
                        (result, failure) -> failure == null ? badResult.test(result) : transientFailure.test(failure))
                .withBackoff(FIRST_PAUSE, LONGEST_PAUSE, 1.5)
                .withJitter(JITTER)
                .withDelayFn(context -> pauseAfter(context.getLastResult()));
        return Failsafe.with((limit.compareTo(FIRST_PAUSE) > 0
                                ? policy.withMaxRetries(-1).withMaxDuration(limit)
                                : policy.withMaxRetries(0))
                        .build())
                .get(attempt);
    }

    /** Returns the pause that the reply asks for, lengthened so that jitter cannot make it too short. */
    private Duration pauseAfter(@Nullable T result) {
        return Optional.ofNullable(result)
                .flatMap(requestedPause)
                .map(pause -> Duration.ofMillis((long) Math.ceil(pause.toMillis() / (1 - JITTER))))
                .orElse(USE_BACK_OFF);
    }

    /**
     * Unwraps an interrupt. Failsafe sets the interrupt flag and wraps the exception, but Loligo's callers expect only
     * the exception.
     */
    private static RuntimeException rethrown(FailsafeException wrapper) throws InterruptedException {
        if (wrapper.getCause() instanceof InterruptedException interrupt) {
            Thread.interrupted();
            throw interrupt;
        }
        return wrapper;
    }
}
