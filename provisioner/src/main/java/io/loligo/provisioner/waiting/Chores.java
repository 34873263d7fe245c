package io.loligo.provisioner.waiting;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Side work, each piece on a thread of its own. Closing waits for all of it. */
public final class Chores implements AutoCloseable {
    private final Set<Background> running = ConcurrentHashMap.newKeySet();
    private final Consumer<Throwable> failures;

    public Chores(Consumer<Throwable> failures) {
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

    /** The work must have deadlines of its own. */
    @Override
    public void close() {
        List.copyOf(running).forEach(Background::join);
    }
}
