package io.loligo.runner.machines;

import io.loligo.provisioner.waiting.Concurrently;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** The clock and the threads that reuse needs. A simulation has its own. */
public interface Pacing {
    Pacing REAL = new Pacing() {
        @Override
        public Instant now() {
            return Instant.now();
        }

        @Override
        public void pause(Duration about) throws InterruptedException {
            // Add jitter, so that two runs which wait for the same quota do not retry in step.
            Thread.sleep(ThreadLocalRandom.current().nextLong(about.toMillis() / 2, about.toMillis() + 1));
        }

        @Override
        public <T> void atOnce(List<T> items, Concurrently.Step<T> step) throws InterruptedException {
            Concurrently.forEach(items, step);
        }
    };

    Instant now();

    void pause(Duration about) throws InterruptedException;

    <T> void atOnce(List<T> items, Concurrently.Step<T> step) throws InterruptedException;
}
