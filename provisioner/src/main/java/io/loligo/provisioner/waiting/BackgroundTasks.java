package io.loligo.provisioner.waiting;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Runs background tasks, each on its own thread. Closing waits for all of them. */
public final class BackgroundTasks implements AutoCloseable {
    private final Set<Background> running = ConcurrentHashMap.newKeySet();
    private final Consumer<Throwable> failures;

    public BackgroundTasks(Consumer<Throwable> failures) {
        this.failures = failures;
    }

    public void start(String name, Concurrently.Action work) {
        Background chore = Background.start(name, () -> {
            try {
                work.run();
            } catch (Throwable failure) {
                failures.accept(failure);
            }
        });
        running.add(chore);
        chore.whenEnded(any -> running.remove(chore));
    }

    /** Waits for all tasks without a timeout, so each task must have its own deadline. */
    @Override
    public void close() {
        List.copyOf(running).forEach(Background::join);
    }
}
