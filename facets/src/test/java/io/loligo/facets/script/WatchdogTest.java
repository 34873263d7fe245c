package io.loligo.facets.script;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.InputException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

class WatchdogTest {
    @Test
    void aCallThatNeverReturnsIsLeftBehind() {
        Watchdog watchdog = new Watchdog(Duration.ofMillis(1));
        Semaphore stuck = new Semaphore(0);
        assertThatThrownBy(() -> watchdog.guard(() -> watchdog.timed(InputException::new, () -> {
                    stuck.acquireUninterruptibly();
                    return true;
                })))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("did not end within");
        stuck.release();
    }
}
