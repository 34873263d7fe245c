package io.loligo.provisioner.waiting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class RetriesTest {
    private final AtomicInteger tries = new AtomicInteger();

    @Test
    void aBadResultIsTriedAgainUntilAGoodOneComes() throws Exception {
        assertThat(Retries.<Integer>within(Duration.ofMinutes(1))
                        .afterResult(number -> number < 3)
                        .call(tries::incrementAndGet))
                .isEqualTo(3);
    }

    @Test
    void withNoTimeTheFirstResultIsTheLast() throws Exception {
        assertThat(Retries.<Integer>within(Duration.ZERO)
                        .afterResult(any -> true)
                        .call(tries::incrementAndGet))
                .isEqualTo(1);
    }

    @Test
    void aFailureThatWillNotPassIsThrownAsItIs() {
        assertThatThrownBy(() -> Retries.within(Duration.ofMinutes(1))
                        .afterFailure(
                                IOException.class,
                                failure -> failure.getMessage().equals("try 1"))
                        .send(() -> {
                            throw new IOException("try " + tries.incrementAndGet());
                        }))
                .isExactlyInstanceOf(IOException.class)
                .hasMessage("try 2");
    }

    @Test
    void anInterruptEndsARequestedPause() {
        assertThatThrownBy(() -> Retries.<Integer>within(Duration.ofHours(2))
                        .afterResult(any -> true)
                        .pausingAtLeast(any -> Optional.of(Duration.ofHours(1)))
                        .call(() -> {
                            Thread.currentThread().interrupt();
                            return tries.incrementAndGet();
                        }))
                .isInstanceOf(InterruptedException.class);
        assertThat(Thread.interrupted()).isFalse();
        assertThat(tries).hasValue(1);
    }
}
