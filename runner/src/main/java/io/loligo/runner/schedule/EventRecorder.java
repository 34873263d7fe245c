package io.loligo.runner.schedule;

import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.Event;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;

/**
 * Queues jobs' writes to the store and runs them in order, so that a slow, full or unreachable store never blocks or
 * fails a job. While the store is unavailable, essential writes are retried, and details such as a task's start may be
 * dropped.
 */
public final class EventRecorder {
    /** Beyond this many waiting writes, details are dropped, so that a long outage cannot exhaust the memory. */
    private static final int MAX_WAITING = 50_000;

    private record Write(Runnable action, boolean essential) {}

    private final Deque<Write> waiting = new ArrayDeque<>();
    private final Consumer<String> troubles;
    private volatile Runnable onWork = () -> {};

    /** Takes a callback that is told of each write which is dropped after an unexpected error. */
    public EventRecorder(Consumer<String> troubles) {
        this.troubles = troubles;
    }

    void onWork(Runnable listener) {
        onWork = listener;
    }

    void submit(Event event, Runnable write) {
        add(new Write(
                write,
                !(event instanceof Event.Noted
                        || event instanceof Event.Progressed
                        || event instanceof Event.TaskStarted
                        || event instanceof Event.TaskEnded)));
    }

    void submit(Runnable write) {
        add(new Write(write, true));
    }

    private void add(Write write) {
        synchronized (waiting) {
            if (write.essential || waiting.size() < MAX_WAITING) {
                waiting.add(write);
            }
        }
        onWork.run();
    }

    /**
     * Runs the oldest write, and returns whether there was one. Only one thread at a time may call this.
     *
     * @throws UnavailableException if the store cannot be used. An essential write then stays first in the queue.
     */
    public boolean writeNext() {
        Write next;
        synchronized (waiting) {
            next = waiting.peek();
        }
        if (next == null) {
            return false;
        }
        try {
            next.action.run();
        } catch (UnavailableException e) {
            if (!next.essential) {
                dropFirst();
            }
            throw e;
        } catch (RuntimeException e) {
            troubles.accept("An event could not be recorded: " + e);
        }
        dropFirst();
        return true;
    }

    private void dropFirst() {
        synchronized (waiting) {
            waiting.remove();
        }
    }
}
