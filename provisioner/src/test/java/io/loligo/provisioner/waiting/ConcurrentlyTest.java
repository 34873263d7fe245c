package io.loligo.provisioner.waiting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class ConcurrentlyTest {
    @Test
    void theFirstFailureIsThrownOnlyOnceTheOthersHaveEnded() {
        AtomicBoolean ended = new AtomicBoolean();
        assertThatThrownBy(() -> Concurrently.forEach(List.of(true, false), fails -> {
                    if (fails) {
                        throw new IllegalStateException("first");
                    }
                    try {
                        new CountDownLatch(1).await();
                    } finally {
                        ended.set(true);
                    }
                }))
                .hasMessage("first");
        assertThat(ended).isTrue();
    }

    @Test
    void aShieldedActionFinishesAndTheInterruptStaysPending() {
        AtomicBoolean finished = new AtomicBoolean();
        Thread.currentThread().interrupt();
        Concurrently.shielded(() -> {
            Thread.sleep(10);
            finished.set(true);
        });
        assertThat(Thread.interrupted()).isTrue();
        assertThat(finished).isTrue();
    }

    @Test
    void anInterruptCanShortenTheWaitOfAShieldedAction() {
        Thread caller = Thread.currentThread();
        CountDownLatch hurry = new CountDownLatch(1);
        AtomicBoolean hurried = new AtomicBoolean();
        Concurrently.shielded(
                () -> {
                    caller.interrupt();
                    hurried.set(hurry.await(1, TimeUnit.MINUTES));
                },
                hurry::countDown);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(hurried).isTrue();
    }
}
